#include "watches.h"

#include <optional>

#include "absl/strings/numbers.h"
#include "confine.h"
#include "journal.h"
#include "runtime/log.h"
#include "runtime/metrics.h"
#include "runtime/status.h"
#include "sites.h"
#include "tokens.h"

namespace pentone::store {

constexpr absl::Duration kPollInterval = absl::Milliseconds(200);
constexpr absl::Duration kPollPatience = absl::Milliseconds(2500);

static Watches::Head ReadHead(Transaction& tx, const Watches::Head& last) {
  Watches::Head head{SiteVersion(tx), LastPosition(tx), last.site};
  head.tokens_version =
      tx.Row("SELECT count(*) || ' ' || coalesce(sum(hashtext(body::text)), 0) FROM tokens")[0]
          .c_str();
  if (head.tokens_version != last.tokens_version) head.tokens = ReadTokens(tx);
  if (head.site_version == last.site_version) return head;
  absl::StatusOr<v1::GetSiteResponse> site = GetSite(tx, {});
  head.site = site.ok() ? std::make_shared<v1::GetSiteResponse>(*std::move(site)) : nullptr;
  return head;
}

// Reads from the database whenever its reader has taken the last message and the head has moved, so
// a slow reader costs no memory. It sits out an outage.
template <class Request, class Response>
class Watches::Watch : public runtime::Stream<Request, Response> {
 public:
  using Query = absl::StatusOr<Response> (*)(Transaction&, const Request&);

  Watch(Watches& owner, runtime::Caller caller, Query query)
      : owner_(owner), caller_(std::move(caller)), query_(query) {
    owner_.watches_.insert(this);
  }
  ~Watch() override { owner_.watches_.erase(this); }

  void OnMessage(const Request& request) final {
    request_ = request;
    if (const absl::Status status = Confine(caller_, *request_); !status.ok())
      return this->Finish(status);
    this->Wake();
  }

  void OnWritable() final {
    if (!request_ || reading_ || unsent_ || !owner_.health_.ok() || !IsBehind(owner_.head_)) {
      // What has just been read goes out now, and the next read waits until it has gone.
      unsent_ = false;
      return;
    }
    reading_ = true;
    owner_.database_.template Run<Response>(
        [query = query_, request = *request_](Transaction& tx) { return query(tx, request); },
        [this, alive = std::weak_ptr(alive_), head = owner_.head_](absl::StatusOr<Response> read) {
          if (alive.expired()) return;
          reading_ = false;
          if (absl::IsUnavailable(read.status())) return;
          if (!read.ok()) return this->Finish(read.status());
          unsent_ = Advance(head, *read, *request_);
          if (unsent_) this->Outgoing() = *std::move(read);
          this->Wake();
        });
  }

 protected:
  Watches& owner_;
  const runtime::Caller caller_;

 private:
  virtual bool IsBehind(const Head& head) const = 0;
  // Moves `request` past what was read when the head was `head`. Returns whether to send it.
  virtual bool Advance(const Head& head, Response& read, Request& request) = 0;

  Query query_;
  std::optional<Request> request_;
  bool reading_ = false;
  bool unsent_ = false;
  std::shared_ptr<int> alive_ = std::make_shared<int>();
};

class Watches::SiteWatch final : public Watch<v1::WatchSiteRequest, v1::WatchSiteResponse> {
 public:
  SiteWatch(Watches& owner, const runtime::Caller& caller) : Watch(owner, caller, SiteUpdate) {}

 private:
  bool IsBehind(const Head& head) const override {
    return !head.site_version.empty() &&
           (head.site_version != sent_version_ ||
            (caller_.Is(v1::ROLE_SERVICE) && tokens().version() != sent_tokens_));
  }

  bool Advance(const Head& head, v1::WatchSiteResponse& read,
               v1::WatchSiteRequest& request) override {
    sent_version_ = head.site_version;
    sent_tokens_ = tokens().version();
    if (caller_.Is(v1::ROLE_SERVICE)) {
      for (v1::Token& token : tokens().All()) *read.add_tokens() = std::move(token);
    }
    request.set_etag(read.revision().etag());
    return true;
  }

  const runtime::Tokens& tokens() const { return owner_.server_.tokens(); }

  std::string sent_version_;
  int sent_tokens_ = 0;
};

class Watches::EventWatch final : public Watch<v1::WatchEventsRequest, v1::WatchEventsResponse> {
 public:
  EventWatch(Watches& owner, const runtime::Caller& caller) : Watch(owner, caller, EventsAfter) {}

 private:
  bool IsBehind(const Head& head) const override { return position_ < head.journal_position; }

  bool Advance(const Head&, v1::WatchEventsResponse& read,
               v1::WatchEventsRequest& request) override {
    const bool first = position_ < 0;
    request.set_cursor(read.cursor());
    return absl::SimpleAtoi(read.cursor(), &position_) && (first || !read.events().empty());
  }

  int64_t position_ = -1;
};

Watches::Watches(runtime::EventLoop& loop, runtime::Server& server, Database& database)
    : loop_(loop), server_(server), database_(database) {
  server.Serve<v1::WatchSiteRequest, v1::WatchSiteResponse>(
      [this](const runtime::Caller& caller) { return std::make_unique<SiteWatch>(*this, caller); });
  server.Serve<v1::WatchEventsRequest, v1::WatchEventsResponse>(
      [this](const runtime::Caller& caller) {
        return std::make_unique<EventWatch>(*this, caller);
      });
  server.SetHealthy(false);
  Poll();
}

void Watches::Poll() {
  poll_again_ = std::exchange(polling_, true);
  if (poll_again_) return;
  timer_ = loop_.After(kPollPatience, [this] {
    SetHealth(absl::UnavailableError("PostgreSQL does not answer"));
    timer_ = loop_.After(kPollPatience, [this] { database_.Disconnect(); });
  });
  database_.Run<Head>([last = head_](Transaction& tx) { return ReadHead(tx, last); },
                      [this](absl::StatusOr<Head> head) { OnPolled(std::move(head)); },
                      Database::Lane::kQuick);
}

void Watches::OnPolled(absl::StatusOr<Head> head) {
  polling_ = false;
  timer_ = loop_.After(poll_again_ ? absl::ZeroDuration() : kPollInterval, [this] { Poll(); });
  SetHealth(head.status());
  if (!head.ok()) return;
  head_ = *std::move(head);
  if (auto tokens = std::exchange(head_.tokens, std::nullopt))
    server_.SetTokens(runtime::Tokens::Source::kSite, *std::move(tokens));
  for (runtime::StreamEnd* watch : watches_) watch->Wake();
}

void Watches::SetHealth(const absl::Status& status) {
  if (std::exchange(health_, status) == status) return;
  server_.SetHealthy(status.ok());
  runtime::Gauge("pentone_database_up", "Whether PostgreSQL answers.").Set(status.ok() ? 1 : 0);
  if (status.ok()) return runtime::LogInfo("database up");
  runtime::LogError("database down", {{"cause", runtime::MessageOf(status)}});
}

}  // namespace pentone::store
