// What passes between a gateway and the relay besides audio: probes, points and serial data.

#include "relay_fixture.h"
#include "runtime/proto_time.h"
#include "serial_stream.h"

namespace pentone::relay {
namespace {

class LinkTestTest : public RelayTest {
 protected:
  // The gateway loses its first probes, and takes `delay` over the rest.
  v1::LinkTest Run(int lost, absl::Duration delay) {
    std::optional<v1::LinkTest> result;
    v1::TestLinkRequest request;
    request.set_channel("1");
    relay_.link_tests().Start(request, [&](const auto& test) { result = test.value(); });
    std::vector<runtime::Timer> echoes;
    for (clock_.Advance(absl::ZeroDuration()); !result; clock_.Advance(absl::Milliseconds(10))) {
      const v1::AttachGatewayResponse out =
          gateway_ ? gateway_->Read() : v1::AttachGatewayResponse();
      if (out.probes().empty() || lost-- > 0) continue;
      v1::AttachGatewayRequest echo;
      *echo.mutable_probes() = out.probes();
      echoes.push_back(clock_.After(delay, [this, echo] { gateway_->end.OnMessage(echo); }));
    }
    return *result;
  }
};

TEST_F(LinkTestTest, NinetyPercentAndHalfASecondAreHealthy) {
  const v1::LinkTest test = Run(2, absl::Milliseconds(500));

  EXPECT_EQ(test.sent(), 20);
  EXPECT_EQ(test.received(), 18);
  EXPECT_EQ(test.percent(), 90);
  EXPECT_EQ(runtime::FromProto(test.delay()), absl::Milliseconds(500));
  EXPECT_TRUE(test.healthy());
}

TEST_F(LinkTestTest, MoreLossOrMoreDelayIsNot) {
  EXPECT_FALSE(Run(3, absl::Milliseconds(10)).healthy());
  EXPECT_FALSE(Run(0, absl::Milliseconds(510)).healthy());
}

TEST_F(LinkTestTest, WithNoGatewayNothingComesBack) {
  gateway_.reset();
  const v1::LinkTest test = Run(0, absl::ZeroDuration());

  EXPECT_EQ(test.percent(), 0);
  EXPECT_EQ(test.fault(), "no gateway is connected");
}

TEST_F(RelayTest, AnOutputIsSentAgainToAGatewayThatHasForgottenIt) {
  Edit([](v1::Site& site) {
    v1::Point& lamp = *site.add_points();
    lamp.set_id("lamp");
    lamp.set_zone("north");
    lamp.set_output(true);
    lamp.mutable_gpio();
  });
  v1::AttachGatewayRequest off;
  off.add_points()->set_point("lamp");
  v1::PointState on = off.points(0);
  on.set_on(true);
  relay_.points().SetOutput(on);
  gateway_->end.OnMessage(off);
  EXPECT_TRUE(gateway_->Read().outputs().at(0).on());

  Wire<ControlStream> manager(relay_);
  Command(manager, 1);
  manager.Read();
  gateway_.emplace(relay_);
  EXPECT_EQ(manager.Read().reports(0).point().fault(), "no gateway is connected");
  gateway_->end.OnMessage(off);
  EXPECT_TRUE(gateway_->Read().outputs().at(0).on());
}

class SerialTest : public RelayTest {
 protected:
  SerialTest() {
    Edit([](v1::Site& site) { site.mutable_channels(0)->mutable_radio()->mutable_tunnel(); });
  }

  static void Write(Wire<SerialStream>& client, size_t bytes, const std::string& channel = "1") {
    v1::OpenSerialRequest request;
    request.set_channel(channel);
    request.set_data(std::string(bytes, 'x'));
    client.end.OnMessage(request);
  }

  void FromPort(uint64_t session, const std::string& bytes, uint32_t written) {
    v1::AttachGatewayRequest request;
    v1::SerialData& data = *request.add_serial();
    data.set_channel("1");
    data.set_session(session);
    data.set_data(bytes);
    data.set_written(written);
    gateway_->end.OnMessage(request);
  }

  std::optional<Wire<SerialStream>> client_{std::in_place, relay_};
};

TEST_F(SerialTest, OneClientHasThePortAndTheNextGetsNoneOfItsData) {
  Write(*client_, 0);
  const uint64_t session = gateway_->Read().serial(0).session();
  Wire<SerialStream> rival(relay_);
  Write(rival, 0);
  EXPECT_TRUE(absl::IsAlreadyExists(rival.status));

  client_.emplace(relay_);
  EXPECT_TRUE(gateway_->Read().serial(0).closed());
  Write(*client_, 0);
  FromPort(session, "old", 0);
  FromPort(gateway_->Read().serial(0).session(), "new", 0);
  EXPECT_EQ(client_->Read().data(), "new");
}

TEST_F(SerialTest, AClientMayBeSixteenKibibytesAheadOfThePort) {
  Write(*client_, 16 << 10);
  FromPort(gateway_->Read().serial(0).session(), "", 100);
  EXPECT_EQ(client_->Read().written(), 100);
  Write(*client_, 100);
  EXPECT_EQ(client_->status, absl::OkStatus());

  Write(*client_, 1);
  EXPECT_TRUE(absl::IsResourceExhausted(client_->status));
}

TEST_F(SerialTest, LosingTheGatewayEndsIt) {
  Write(*client_, 1);
  gateway_.reset();

  EXPECT_TRUE(absl::IsUnavailable(client_->status));
}

}  // namespace
}  // namespace pentone::relay
