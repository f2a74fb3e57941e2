#include "guard/guard.h"

#include <fcntl.h>
#include <gmock/gmock.h>

#include "absl/time/clock.h"

namespace pentone::radio {
namespace {

// Modem lines and GPIO are unkeyed by an ioctl. The window size of a terminal shows one from afar.
TEST(GuardTest, ItCarriesOutAnIoctlOnceTheBeatsStopAndSaysSo) {
  const runtime::Descriptor terminal(posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC));
  const auto guard = std::make_shared<Guard>(PENTONE_GUARD_PROGRAM);
  guard->Beat();
  ASSERT_EQ(guard->fault(), "");
  const auto will =
      guard->Leave(Command::Control(terminal.get(), TIOCSWINSZ, winsize{.ws_row = 7}));

  winsize size{};
  for (int i = 0; i < 3000 && size.ws_row == 0; ++i) {
    absl::SleepFor(absl::Milliseconds(10));
    ioctl(terminal.get(), TIOCGWINSZ, &size);
  }
  EXPECT_EQ(size.ws_row, 7);
  bool told = false;
  for (int i = 0; i < 3000 && !told; ++i) {
    absl::SleepFor(absl::Milliseconds(10));
    told = guard->Beat();
  }
  EXPECT_TRUE(told);
}

TEST(GuardTest, AMissingProgramIsAFault) {
  const auto guard = std::make_shared<Guard>("/nowhere/radio-guard");
  guard->Beat();

  EXPECT_THAT(guard->fault(), testing::HasSubstr("/nowhere/radio-guard: No such file"));
}

}  // namespace
}  // namespace pentone::radio
