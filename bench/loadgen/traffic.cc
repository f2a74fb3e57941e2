#include "traffic.h"

#include <algorithm>
#include <numeric>

#include "absl/strings/str_cat.h"
#include "runtime/frame_clock.h"

namespace pentone::load {
namespace {

using runtime::kFrameTime;

constexpr int kEmergencyOneIn = 10;
constexpr uint64_t kAcknowledgementPause = 50;
// In frames: how long a call keeps a channel, and how long before it no talk should begin.
constexpr uint64_t kCallLength = 500;
constexpr uint64_t kCallNotice = 100;

constexpr std::pair<const char*, Delays Tally::*> kLines[] = {
    {"frames", &Tally::frames},     {"emergency_frames", &Tally::emergency_frames},
    {"calls", &Tally::calls},       {"emergencies", &Tally::emergencies},
    {"grants", &Tally::grants},     {"preemptions", &Tally::preemptions},
    {"lateness", &Tally::lateness},
};

}  // namespace

bool Tally::complete() const {
  return std::ranges::all_of(kLines, [&](auto line) { return (this->*line.second).complete(); });
}

std::string Tally::Json() const {
  std::string json;
  for (const auto& [name, delays] : kLines)
    absl::StrAppend(&json, json.empty() ? "{\"" : ", \"", name, "\": ", (this->*delays).Json());
  return json + "}";
}

Traffic::Traffic(runtime::Clock& clock, const v1::Site& site, Settings settings)
    : clock_(clock),
      settings_(std::move(settings)),
      random_(std::hash<std::string>()(settings_.zone)) {
  for (int i = 0; i < site.channels_size(); ++i) {
    const v1::Channel& channel = site.channels(i);
    if (channel.zone() != settings_.zone || channel.has_radio()) continue;
    const int index = indices_[channel.id()] = static_cast<int>(channels_.size());
    channels_.push_back({channel.id(), absl::StrFormat("%04d", i), index % settings_.gateways});
  }
  radios_.resize(channels_.size());
  for (const v1::Desk& settings : site.desks()) {
    Desk desk{settings.id()};
    for (const std::string& id : settings.channels()) {
      if (!indices_.contains(id)) continue;
      desk.channels.push_back(IndexOf(id));
      channels_[IndexOf(id)].desks.push_back(static_cast<int>(desks_.size()));
    }
    if (!desk.channels.empty()) desks_.push_back(std::move(desk));
  }
}

absl::Status Traffic::Prepare(absl::Duration length) {
  auto speech = SpeechClips();
  if (!speech.ok()) return speech.status();
  speech_ = *std::move(speech);
  std::vector<size_t> order(radios_.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::shuffle(order, random_);
  const uint64_t interval = settings_.call_interval / kFrameTime;
  for (size_t turn = 0; turn < order.size(); ++turn) {
    Radio& radio = radios_[order[turn]];
    radio.clip = &speech_[random_() % speech_.size()];
    radio.place = random_() % radio.clip->size();
    if (interval == 0) continue;
    radio.next_call = 1 + turn * interval / order.size();
    radio.emergency = turn % kEmergencyOneIn == kEmergencyOneIn / 2;
    if (radio.next_call * kFrameTime > length) continue;
    auto call = EncodeCall("4" + channels_[order[turn]].subscriber + (radio.emergency ? "5" : "3"));
    if (!call.ok()) return call.status();
    radio.call = *std::move(call);
  }
  return absl::OkStatus();
}

void Traffic::Start(std::function<void(int, const Frame&)> send) {
  send_ = std::move(send);
  for (int gateway = 0; gateway < settings_.gateways; ++gateway) {
    const absl::Duration phase = kFrameTime * std::uniform_real_distribution<>()(random_);
    due_.push_back(clock_.Elapsed() + phase);
    tickers_.emplace_back(clock_, kFrameTime, [this, gateway] { Tick(gateway); }).Start(phase);
  }
}

void Traffic::Tick(int gateway) {
  const absl::Duration now = clock_.Elapsed();
  if (measuring_) tally_.lateness.Add(now - due_[gateway]);
  due_[gateway] += kFrameTime;
  for (int channel = gateway; channel < std::ssize(channels_); channel += settings_.gateways)
    Play(channel, now);
}

void Traffic::Play(int channel, absl::Duration now) {
  Radio& radio = radios_[channel];
  Call& call = channels_[channel].call;
  const auto desks = std::ssize(channels_[channel].desks);
  if (++radio.now < radio.quiet_until) return;
  const bool call_due = radio.now >= radio.next_call && !radio.call.packets.empty();
  if (radio.clip == nullptr && call_due) {
    radio.clip = &radio.call.packets;
    radio.call_began = radio.now;
    radio.next_call += settings_.call_interval / kFrameTime;
    call = {radio.emergency, clock_.Now()};
  } else if (radio.clip == nullptr) {
    radio.clip = &speech_[random_() % speech_.size()];
  }
  const bool calling = radio.clip == &radio.call.packets;
  if (calling && radio.place == radio.call.last_tone && measuring_) {
    call.last_tone_at = now;
    (call.emergency ? tally_.emergencies : tally_.calls).Expect(desks);
  }
  Delays& delays = call.emergency && call.accepted ? tally_.emergency_frames : tally_.frames;
  if (measuring_) delays.Expect(desks);
  radio.sent[radio.now % radio.sent.size()] = {radio.now, now, measuring_ ? &delays : nullptr};
  const std::string& opus = (*radio.clip)[radio.place++];
  const bool last = radio.place == radio.clip->size() || (call_due && !calling);
  send_(channel, {radio.now, opus, last});
  if (!last) return;
  if (calling) radio.quiet_until = radio.now + kAcknowledgementPause;
  radio.clip = nullptr;
  radio.place = 0;
}

void Traffic::OnHeard(int channel, uint64_t number) {
  const std::vector<Sent>& ring = radios_[channel].sent;
  const Sent& sent = ring[number % ring.size()];
  if (sent.number == number && sent.delays != nullptr) sent.delays->Add(clock_.Elapsed() - sent.at);
}

bool Traffic::IsClearOfCalls(int channel) const {
  const Radio& radio = radios_[channel];
  return radio.now + kCallNotice < radio.next_call &&
         (radio.call_began == 0 || radio.now > radio.call_began + kCallLength);
}

}  // namespace pentone::load
