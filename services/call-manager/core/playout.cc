#include "core/playout.h"

#include "site/signalling.h"

namespace pentone::manager {

// Longer than any code or beep takes.
constexpr absl::Duration kPlayoutLimit = absl::Seconds(20);
constexpr absl::Duration kLongestSpeech = absl::Minutes(5);

Playout::Playout(Context& context, Channel& channel, v1::RelayCommand::Play play,
                 Outputs::When when, std::function<void(const std::string& failure)> ended)
    : context_(context),
      id_(context.NewPlayoutId()),
      ended_(std::move(ended)),
      reports_(context.playout_ended.Subscribe([this](const v1::RelayReport::PlayoutEnded& report) {
        if (report.playout_id() != id_) return;
        id_ = 0;
        End(report.failure());
      })),
      status_(channel.status_changed.Subscribe([this, &channel] {
        if (!channel.usable()) End("the channel lost its link");
      })) {
  const google::protobuf::Duration& length =
      site::IsEndless(play) ? channel.settings().transmit_timeout() : play.beeps().length();
  const bool speech = play.has_message() || play.has_recording();
  limit_ = context.clock.After(
      kPlayoutLimit + (speech ? kLongestSpeech : absl::Seconds(length.seconds())),
      [this] { End("the relay did not report it"); });
  play.set_playout_id(id_);
  play.set_channel(channel.id());
  v1::RelayCommand command;
  *command.mutable_play() = std::move(play);
  context.outputs.Send(std::move(command), when);
}

void Playout::Stop() {
  if (id_ == 0) return;
  v1::RelayCommand command;
  command.set_stop_playout(std::exchange(id_, 0));
  context_.outputs.Send(std::move(command), Outputs::When::kAlways);
}

void Playout::End(const std::string& failure) {
  Stop();
  limit_.Cancel();
  reports_ = status_ = nullptr;
  std::exchange(ended_, nullptr)(failure);
}

}  // namespace pentone::manager
