// The inputs and outputs of a D.H.R.

#include "registers/dhr.h"
#include "runtime/proto_time.h"
#include "site/config.h"

namespace pentone::registers {
namespace {

// For this long the box repeats a message, and meanwhile it can be acknowledged.
constexpr absl::Duration kTimeOfAMessage = absl::Seconds(30);
constexpr absl::Duration kRestBeforeLater = absl::Seconds(4);
constexpr int kPriorityRank = 38;

// One change of one input.
struct Edge {
  std::string point;
  bool closes;
  std::string macro;
  // The address of its label, if it has one.
  std::string label;

  std::string Rule(const Settings& box) const {
    return box.Id(point + (closes ? "-closes" : "-opens"));
  }
};

void AddMessage(Writing& box, const Edge& edge, int number, v1::Rule& rule) {
  if (number % kWithMemo != kMemoMessage) {
    const std::string words =
        rule.label().empty() ? absl::StrCat("Message ", number % kWithMemo) : rule.label();
    rule.add_actions()->set_play(box.Message(number % kWithMemo, words));
  }
  if (number < kMemoMessage) return;
  if (box.Value("72.0").empty())
    return box.Note(edge.macro, "there is no voice memo until address 72 has rank 0");
  rule.add_actions()->set_play_memo(box.Id("alarms"));
}

void WriteEdge(Writing& box, const Edge& edge) {
  const std::string label = edge.label.empty() ? "Mains failure" : box.Value(edge.label);
  const bool unused = box.Value(edge.macro).empty() && (edge.label.empty() || label.empty());
  if (unused ||
      (edge.macro.ends_with(absl::StrCat(".", kPriorityRank)) && HasPriorityLine(box.image)))
    return EraseId(*box.site.mutable_rules(), edge.Rule(box));
  v1::Rule& rule = FindOrAdd(*box.site.mutable_rules(), edge.Rule(box));
  if (rule.actions().empty()) rule.set_channel(box.channel.id());
  const std::string point = box.Point(edge.point, false, box.IsInverted(box.Id(edge.point)));
  edge.closes ? rule.set_closes(point) : rule.set_opens(point);
  if (!edge.label.empty() || rule.actions().empty()) rule.set_label(label);
  rule.clear_actions();
  rule.clear_cancel_codes();
  bool later = false;
  for (std::string text = box.Value(edge.macro); !text.empty(); later = true) {
    const Macro macro = ParseMacro(box, edge.macro, text);
    if (later) *rule.add_actions()->mutable_wait_for_idle() = runtime::ToProto(kRestBeforeLater);
    if (!macro.code.empty()) rule.add_actions()->set_send(macro.code);
    if (!macro.code.empty() && later) rule.add_actions()->set_hear(macro.code);
    if (macro.message) AddMessage(box, edge, *macro.message, rule);
    text = macro.later;
    if (macro.message && !text.empty())
      *rule.add_actions()->mutable_wait() = runtime::ToProto(kTimeOfAMessage);
  }
  // A label alone goes into the journal.
  if (rule.actions().empty()) rule.add_actions()->mutable_wait();
  if (std::ranges::none_of(rule.actions(), &v1::Action::has_wait_for_idle)) return;
  for (const std::string& address : Ranks(89, 0, 99)) {
    if (!box.Value(address).empty()) rule.add_cancel_codes(HeardCode(box, address));
  }
}

void ReadEdge(Settings& box, const Edge& edge, Image& image) {
  const v1::Rule* found = site::FindById(box.site.rules(), edge.Rule(box));
  const v1::Rule& rule = found != nullptr ? *found : v1::Rule::default_instance();
  if (!edge.label.empty()) image[edge.label] = rule.label();
  std::string macro;
  for (int i = 0; i < rule.actions_size(); ++i) {
    const v1::Action& action = rule.actions(i);
    const bool with_memo = i + 1 < rule.actions_size() && rule.actions(i + 1).has_play_memo();
    if (action.has_wait_for_idle()) macro += "!";
    if (action.has_send()) macro += action.send();
    if (action.has_play_memo()) absl::StrAppend(&macro, ":", kMemoMessage);
    if (!action.has_play()) continue;
    absl::StrAppend(&macro, ":", box.NumberIn(action.play(), "") + (with_memo ? kWithMemo : 0));
    if (with_memo) ++i;
  }
  image[edge.macro] = macro;
  for (int rank = 0;
       rank < 100 && std::ranges::any_of(rule.actions(), &v1::Action::has_wait_for_idle); ++rank)
    image[Rank(89, rank)] = rank < rule.cancel_codes_size() ? rule.cancel_codes(rank) : "";
}

Mapping EdgeMapping(const Edge& edge) {
  return {edge.label.empty() ? Addresses{edge.macro} : Addresses{edge.macro, edge.label},
          Addresses{"72.0", "85.38", "86.38"} + Ranks(89, 0, 99),
          [edge](Writing& box) { WriteEdge(box, edge); },
          [edge](Settings& box, Image& image) { ReadEdge(box, edge, image); }};
}

v1::RemoteOutput* FindOutput(Settings& box, const std::string& name) {
  if (box.Control(false) == nullptr) return nullptr;
  auto& outputs = *box.Control(false)->mutable_outputs();
  const auto found = std::ranges::find(outputs, box.Id(name), &v1::RemoteOutput::point);
  return found == outputs.end() ? nullptr : &*found;
}

Mapping OutputMapping(const std::string& name, const std::string& on, const std::string& off) {
  return {{on, off},
          {},
          [=](Writing& box) {
            v1::RemoteOutput* output = FindOutput(box, name);
            if (box.Value(on).empty()) {
              if (output != nullptr)
                EraseIf(*box.Control(false)->mutable_outputs(),
                        [&](const auto& each) { return each.point() == box.Id(name); });
              return;
            }
            if (output == nullptr) output = box.Control(true)->add_outputs();
            output->set_point(box.Point(name, true, box.IsInverted(box.Id(name))));
            output->set_on(HeardCode(box, on));
            output->set_off(HeardCode(box, off));
          },
          [=](Settings& box, Image& image) {
            const v1::RemoteOutput* output = FindOutput(box, name);
            image[on] = output != nullptr ? output->on() : "";
            image[off] = output != nullptr ? output->off() : "";
          }};
}

}  // namespace

std::vector<Mapping> DhrContacts() {
  std::vector<Mapping> mappings = {
      EdgeMapping({"battery", true, "49", ""}),
      {{"35"},
       {},
       [](Writing& box) {
         if (v1::RemoteControl* control = box.Control(!box.Value("35").empty()))
           control->set_reset_code(HeardCode(box, "35"));
       },
       [](Settings& box, Image& image) {
         image["35"] = box.Control(false) != nullptr ? box.Control(false)->reset_code() : "";
       }},
      OutputMapping("optional-output", "46", "47")};
  for (int rank = 0; rank < 8; ++rank)
    mappings.push_back(
        OutputMapping(absl::StrCat("output-", rank), Rank(87, rank), Rank(88, rank)));
  for (int rank = 0; rank < 40; ++rank) {
    const std::string point = absl::StrCat("input-", rank);
    mappings.push_back(EdgeMapping({point, false, Rank(83, rank), Rank(85, rank)}));
    mappings.push_back(EdgeMapping({point, true, Rank(84, rank), Rank(86, rank)}));
  }
  return mappings;
}

}  // namespace pentone::registers
