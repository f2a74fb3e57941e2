#pragma once

// What can be told from calls alone, whichever zone has them.

#include <string>

#include "pentone/v1/call.pb.h"
#include "pentone/v1/event.pb.h"
#include "site/config.h"

namespace pentone::manager {

using ChannelIds = google::protobuf::RepeatedPtrField<std::string>;

// The subscriber with their name, if the directory has them.
v1::Party PartyOf(const site::Config& config, const std::string& number);

// An event about the call, still without its type.
v1::Event About(const v1::Call& call);

// For people, such as `emergency call from 123`.
std::string Describe(const v1::Call& call);

// An individual call that nobody has answered.
bool IsWaiting(const v1::Call& call);
bool IsUnacceptedEmergency(const v1::Call& call);
inline bool IsUnacknowledged(const v1::Alarm& alarm) {
  return alarm.state() < v1::Alarm::ACKNOWLEDGED;
}

bool WatchesAny(const v1::Desk& desk, const ChannelIds& channels);
// An emergency on a channel that no desk watches is shown at all of them.
bool IsShownAt(const site::Config& config, const v1::Call& call, const v1::Desk& desk);

bool IsShownAt(const v1::PhoneCall& call, const v1::Desk& desk);

// Whether `newer` takes the place of the waiting call `older` at a desk that shows both.
bool Displaces(const v1::Call& newer, const v1::Call& older);

// Appends those that are missing. Returns whether there were any.
bool AddChannels(ChannelIds& to, const ChannelIds& from);

// Adds a row to a list that has one for each subscriber.
void MergeMissed(google::protobuf::RepeatedPtrField<v1::MissedCall>& rows, v1::MissedCall row);
v1::MissedCall AsMissed(const v1::Call& call);

}  // namespace pentone::manager
