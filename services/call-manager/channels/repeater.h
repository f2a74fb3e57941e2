#pragma once

#include <memory>
#include <optional>
#include <string>

#include "core/beep_transmission.h"
#include "core/points.h"
#include "core/transmission.h"

namespace pentone::manager {

// One channel's repeater. It follows the channel's settings as they are at each moment.
class Repeater {
 public:
  // `saved` has the channel's id, and what was going on before a restart.
  Repeater(Context& context, Points& points, v1::RepeaterState saved);

  // Takes up a change of the site.
  void Configure();

  // `number` is empty for a code without one.
  void HearAccess(const v1::AccessCode& access, const std::string& number);
  void HearCloseCode() { Close("CLOSE_CODE"); }
  void HearCtcss() { OpenForAnybody("CTCSS"); }

  // Adds its state, unless there is nothing to tell.
  void AddTo(v1::ZoneCalls& snapshot) const;

 private:
  const v1::RepeaterSettings& settings() const { return channel_.settings().repeater(); }
  bool exists() const {
    return context_.IsMine(channel_.id()) && channel_.settings().has_repeater();
  }
  bool open() const { return state_.has_use(); }
  bool SendsCodes() const { return closing_code_ != nullptr || battery_code_ != nullptr; }
  const v1::AccessCode& AccessInUse() const;

  void OpenForAnybody(const char* reason);
  void Open(const char* reason, v1::RepeaterState::Use use);
  void Run();
  void ApplyAccess();
  void Close(const char* reason, bool with_codes = true);
  void SendClosingCodes(const v1::Event& about);
  void Refuse(const char* reason, const v1::RepeaterState::Use& use);
  void Penalise(const v1::RepeaterState::Use& use);
  bool IsPenalised(const v1::RepeaterState::Use& use) const;
  void ForgetPenalties();

  void OnStatus();
  void FillPause();
  void Warn();
  void SetRoute(bool on);
  v1::Event About(const v1::RepeaterState::Use& use, const char* reason) const;

  Context& context_;
  Points& points_;
  Channel& channel_;
  v1::RepeaterState state_;
  // The outputs that it has switched on.
  std::vector<std::string> outputs_;
  bool carrier_ = false;
  runtime::Timer idle_;
  runtime::Timer warning_;
  runtime::Timer limit_;
  runtime::Timer forgiveness_;
  runtime::Timer release_;
  std::unique_ptr<Transmission> closing_code_;
  std::unique_ptr<Transmission> battery_code_;
  std::optional<BeepTransmission> beeps_;
  std::optional<BeepTransmission> pause_;
  Subscription status_;
  Subscription battery_;
};

}  // namespace pentone::manager
