#include "subscribers.h"

#include <google/protobuf/util/field_mask_util.h>

#include <algorithm>
#include <unordered_map>

#include "absl/strings/escaping.h"
#include "absl/strings/str_replace.h"
#include "revisions.h"
#include "runtime/field_limits.h"
#include "runtime/status.h"
#include "site/validate.h"

namespace pentone::store {
namespace {

constexpr char kInRevision[] = "added <= $1 AND (removed IS NULL OR removed > $1)";

std::string BodyOf(v1::Subscriber subscriber) {
  subscriber.clear_etag();
  return subscriber.SerializeAsString();
}

// From the columns `body, added`.
v1::Subscriber WithEtag(const pqxx::row& row) {
  v1::Subscriber subscriber;
  ParseColumn(row[0], subscriber);
  subscriber.set_etag(row[1].c_str());
  return subscriber;
}

absl::StatusOr<v1::Subscriber> FindSubscriber(
    Transaction& tx, const std::string& number,
    int64_t revision = std::numeric_limits<int64_t>::max()) {
  const pqxx::result rows = tx.Run(
      absl::StrCat("SELECT body, added FROM subscribers WHERE number = $2 AND ", kInRevision),
      revision, number);
  if (rows.empty())
    return absl::NotFoundError("no subscriber has the number " + runtime::Quote(number));
  return WithEtag(rows[0]);
}

absl::StatusOr<v1::Subscriber> FindUnchanged(Transaction& tx, const std::string& number,
                                             const std::string& etag) {
  absl::StatusOr<v1::Subscriber> stored = FindSubscriber(tx, number);
  if (!stored.ok() || etag.empty() || etag == stored->etag()) return stored;
  return absl::AbortedError("subscriber " + number +
                            " has changed since it was read: read it again");
}

void RemoveRows(Transaction& tx, const std::vector<std::string>& numbers, int64_t next) {
  tx.Run(
      "UPDATE subscribers SET removed = $1 "
      "WHERE removed IS NULL AND number IN (SELECT unnest($2::text[]))",
      next, TextArray(numbers));
}

void AddRows(Transaction& tx, const std::vector<const v1::Subscriber*>& subscribers, int64_t next) {
  std::vector<std::string> numbers, names, units, bodies;
  for (const v1::Subscriber* subscriber : subscribers) {
    numbers.push_back(subscriber->number());
    names.push_back(subscriber->name());
    units.push_back(subscriber->mdc_unit());
    bodies.push_back(absl::BytesToHexString(BodyOf(*subscriber)));
  }
  tx.Run(R"sql(
      INSERT INTO subscribers (number, added, name, mdc_unit, body)
      SELECT number, $1, name, upper(unit), decode(body, 'hex')
      FROM unnest($2::text[], $3::text[], $4::text[], $5::text[]) AS given (number, name, unit, body)
      )sql",
         next, TextArray(numbers), TextArray(names), TextArray(units), TextArray(bodies));
}

// Checks one subscriber against the site and the others, and writes it.
absl::StatusOr<bool> PutSubscriber(Transaction& tx, v1::Site site, const v1::Subscriber& subscriber,
                                   int64_t next) {
  *site.add_subscribers() = subscriber;
  std::vector<runtime::Problem> problems = site::Validate(site);
  for (runtime::Problem& problem : problems) {
    absl::StrReplaceAll({{"subscribers[0]", "subscriber"}}, &problem.field);
  }
  PENTONE_RETURN_IF_ERROR(runtime::ToStatus(problems));
  const pqxx::row others = tx.Row(
      "SELECT count(*), min(number) FILTER (WHERE mdc_unit = upper(nullif($2, ''))) "
      "FROM subscribers WHERE removed IS NULL AND number <> $1",
      subscriber.number(), subscriber.mdc_unit());
  const int limit =
      runtime::SettingOf(*v1::Site::descriptor()->FindFieldByName("subscribers")).max_items();
  if (others[0].as<int>() >= limit) {
    return absl::ResourceExhaustedError(absl::StrCat("the limit is ", limit, " subscribers"));
  }
  if (!others[1].is_null()) {
    return absl::InvalidArgumentError(absl::StrCat(
        "subscriber.mdc_unit: it is already the unit of subscriber ", others[1].c_str()));
  }
  RemoveRows(tx, {subscriber.number()}, next);
  AddRows(tx, {&subscriber}, next);
  return true;
}

absl::StatusOr<v1::Subscriber> Merged(v1::Subscriber stored,
                                      const v1::UpdateSubscriberRequest& request) {
  using google::protobuf::util::FieldMaskUtil;
  const v1::Subscriber& given = request.subscriber();
  google::protobuf::FieldMask mask;
  for (const std::string& path : request.update_mask().paths()) {
    if (path == "*") return given;
    if (path == "number" || path == "etag" || !FieldMaskUtil::IsValidPath<v1::Subscriber>(path)) {
      return absl::InvalidArgumentError("update_mask: " + runtime::Quote(path) +
                                        " is not one of name, channels and mdc_unit");
    }
    mask.add_paths(path);
  }
  if (mask.paths().empty()) {
    std::vector<const google::protobuf::FieldDescriptor*> fields;
    v1::Subscriber::GetReflection()->ListFields(given, &fields);
    for (const auto* field : fields) mask.add_paths(field->name());
  }
  FieldMaskUtil::MergeOptions options;
  options.set_replace_repeated_fields(true);
  FieldMaskUtil::MergeMessageTo(given, mask, options, &stored);
  return stored;
}

}  // namespace

Subscribers ReadSubscribers(Transaction& tx, int64_t revision, int64_t since) {
  Subscribers subscribers;
  for (const pqxx::row& row :
       tx.Run(absl::StrCat("SELECT body FROM subscribers WHERE added > $2 AND ", kInRevision,
                           " ORDER BY number"),
              revision, since)) {
    ParseColumn(row[0], *subscribers.Add());
  }
  return subscribers;
}

std::vector<std::string> DeletedSubscribers(Transaction& tx, int64_t revision, int64_t since) {
  std::vector<std::string> numbers;
  for (const pqxx::row& row :
       tx.Run(absl::StrCat("SELECT number FROM subscribers WHERE added <= $2 AND removed > $2 "
                           "AND removed <= $1 EXCEPT SELECT number FROM subscribers "
                           "WHERE added > $2 AND ",
                           kInRevision),
              revision, since)) {
    numbers.emplace_back(row[0].c_str());
  }
  return numbers;
}

bool ReplaceSubscribers(Transaction& tx, const Subscribers& wanted, int64_t next) {
  std::unordered_map<std::string, std::string> stored;
  for (const v1::Subscriber& subscriber : ReadSubscribers(tx, next)) {
    stored[subscriber.number()] = BodyOf(subscriber);
  }
  std::vector<const v1::Subscriber*> added;
  for (const v1::Subscriber& subscriber : wanted) {
    const auto old = stored.find(subscriber.number());
    if (old != stored.end() && old->second == BodyOf(subscriber)) {
      stored.erase(old);
    } else {
      added.push_back(&subscriber);
    }
  }
  std::vector<std::string> removed;
  removed.reserve(stored.size());
  for (const auto& [number, body] : stored) removed.push_back(number);
  // The index fills faster in its own order.
  std::ranges::sort(added, {}, &v1::Subscriber::number);
  RemoveRows(tx, removed, next);
  AddRows(tx, added, next);
  return !removed.empty() || !added.empty();
}

absl::StatusOr<v1::Subscriber> GetSubscriber(Transaction& tx,
                                             const v1::GetSubscriberRequest& request) {
  return FindSubscriber(tx, request.number());
}

absl::StatusOr<v1::ListSubscribersResponse> ListSubscribers(
    Transaction& tx, const v1::ListSubscribersRequest& request) {
  const int size = runtime::PageSize(request.page_size());
  // The database's own locale may know the letter case of ASCII only.
  const pqxx::result rows = tx.Run(R"sql(
      SELECT body, added FROM subscribers
      WHERE removed IS NULL AND number > $1 AND (starts_with(number, $2) OR strpos(
        lower(name COLLATE "und-x-icu"), lower($2::text COLLATE "und-x-icu")) > 0)
      ORDER BY number LIMIT $3)sql",
                                   request.page_token(), request.query(), size + 1);
  v1::ListSubscribersResponse response;
  for (const pqxx::row& row : rows) {
    if (response.subscribers_size() < size) {
      *response.add_subscribers() = WithEtag(row);
    } else {
      response.set_next_page_token(response.subscribers(size - 1).number());
    }
  }
  return response;
}

absl::StatusOr<v1::Subscriber> CreateSubscriber(Transaction& tx,
                                                const v1::CreateSubscriberRequest& request,
                                                const std::string& user) {
  const std::string& number = request.subscriber().number();
  const auto revision =
      Revise(tx, {user, "Add subscriber " + number, request.request_id()},
             [&](const v1::Site& site, int64_t next) -> absl::StatusOr<bool> {
               if (next == 1)
                 return absl::FailedPreconditionError("there is no site yet: apply one first");
               if (FindSubscriber(tx, number).ok()) {
                 return absl::AlreadyExistsError("subscriber " + number + " exists already");
               }
               return PutSubscriber(tx, site, request.subscriber(), next);
             });
  if (!revision.ok()) return revision.status();
  return FindSubscriber(tx, number, revision->number());
}

absl::StatusOr<v1::Subscriber> UpdateSubscriber(Transaction& tx,
                                                const v1::UpdateSubscriberRequest& request,
                                                const std::string& user) {
  const std::string& number = request.subscriber().number();
  const auto revision = Revise(tx, {user, "Change subscriber " + number, request.request_id()},
                               [&](const v1::Site& site, int64_t next) -> absl::StatusOr<bool> {
                                 const auto stored =
                                     FindUnchanged(tx, number, request.subscriber().etag());
                                 if (!stored.ok()) return stored.status();
                                 const auto merged = Merged(*stored, request);
                                 if (!merged.ok()) return merged.status();
                                 if (BodyOf(*merged) == BodyOf(*stored)) return false;
                                 return PutSubscriber(tx, site, *merged, next);
                               });
  if (!revision.ok()) return revision.status();
  return FindSubscriber(tx, number, revision->number());
}

absl::StatusOr<v1::Revision> DeleteSubscriber(Transaction& tx,
                                              const v1::DeleteSubscriberRequest& request,
                                              const std::string& user) {
  return Revise(
      tx, {user, "Remove subscriber " + request.number(), request.request_id()},
      [&](const v1::Site&, int64_t next) -> absl::StatusOr<bool> {
        PENTONE_RETURN_IF_ERROR(FindUnchanged(tx, request.number(), request.etag()).status());
        RemoveRows(tx, {request.number()}, next);
        return true;
      });
}

}  // namespace pentone::store
