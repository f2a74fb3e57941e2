#include "loudspeaker/loudspeaker_lines.h"

#include "runtime/files.h"
#include "sound/alsa_device.h"
#include "sound/pcm_stream.h"

namespace pentone::radio {
namespace {

constexpr size_t kLargestCalibration = 16 << 10;

absl::StatusOr<std::unique_ptr<AudioDevice>> OpenLineOutput(runtime::EventLoop& loop,
                                                            const v1::Channel& channel,
                                                            AudioDevice::Listener& listener) {
  if (channel.loudspeaker().has_pcm()) {
    const v1::PcmAudio& pcm = channel.loudspeaker().pcm();
    return pcm.listen().empty() ? OpenPcmPipes(loop, pcm, pcm.rate(), listener)
                                : OpenPcmUdp(loop, channel.id(), pcm, pcm.rate(), listener);
  }
  const v1::LoudspeakerCard& card = channel.loudspeaker().alsa();
  v1::AlsaAudio alsa;
  alsa.set_playback(card.playback());
  alsa.set_capture(card.capture());
  alsa.set_rate(card.rate());
  alsa.set_channels(card.channels());
  alsa.set_channel(card.channel());
  return OpenAlsa(loop, alsa, card.rate(), listener);
}

}  // namespace

LoudspeakerLines::LoudspeakerLines(runtime::EventLoop& loop, runtime::Workers& workers,
                                   WiredPoints& points, std::string state_folder,
                                   std::function<void()> changed)
    : workers_(workers),
      state_folder_(std::move(state_folder)),
      shared_{.clock = loop,
              .open = std::bind_front(OpenLineOutput, std::ref(loop)),
              .select = std::bind_front(&WiredPoints::Select, &points),
              .load =
                  [this](const std::string& channel) {
                    return runtime::ReadFile(CalibrationPath(channel), kLargestCalibration)
                        .value_or("");
                  },
              .store = std::bind_front(&LoudspeakerLines::Store, this),
              .changed = std::move(changed)} {}

std::vector<std::string> LoudspeakerLines::Keep(const std::vector<const v1::Channel*>& wanted) {
  std::map<std::string, const v1::Channel*> by_id;
  for (const v1::Channel* channel : wanted) by_id[channel->id()] = channel;
  std::vector<std::string> gone;
  std::erase_if(lines_, [&](const auto& entry) {
    const auto found = by_id.find(entry.first);
    if (found != by_id.end()) return !entry.second->Adjust(*found->second);
    gone.push_back(entry.first);
    return true;
  });
  return gone;
}

void LoudspeakerLines::Open(const std::vector<const v1::Channel*>& wanted) {
  for (const v1::Channel* channel : wanted) {
    if (!lines_.contains(channel->id()))
      lines_.emplace(channel->id(), std::make_unique<LoudspeakerLine>(shared_, *channel));
  }
}

std::set<std::string> LoudspeakerLines::SelectPoints() const {
  std::set<std::string> points;
  for (const auto& [id, line] : lines_) points.insert(line->settings().select_point());
  points.erase("");
  return points;
}

void LoudspeakerLines::Play(const v1::AudioFrame& frame) {
  const auto line = lines_.find(frame.channel());
  if (line != lines_.end()) line->second->Play(frame);
}

void LoudspeakerLines::Calibrate(const std::string& channel) {
  const auto line = lines_.find(channel);
  if (line != lines_.end()) line->second->Calibrate();
}

void LoudspeakerLines::Silence() {
  for (const auto& [id, line] : lines_) line->Silence();
}

void LoudspeakerLines::AddReports(v1::AttachGatewayRequest& request) const {
  for (const auto& [id, line] : lines_) *request.add_reports() = line->Report();
}

std::string LoudspeakerLines::CalibrationPath(const std::string& channel) const {
  return state_folder_ + "/calibration-" + channel;
}

void LoudspeakerLines::Store(const std::string& channel, std::string calibration) {
  const auto answer = [this, channel](const absl::Status& status) {
    const auto line = lines_.find(channel);
    if (line != lines_.end()) line->second->OnStored(status);
  };
  const bool taken = workers_.Submit(
      [answer, path = CalibrationPath(channel), calibration = std::move(calibration)](int) {
        return std::bind_front(answer, runtime::ReplaceFile(path, calibration));
      });
  if (!taken) answer(absl::ResourceExhaustedError("the disk is too slow"));
}

}  // namespace pentone::radio
