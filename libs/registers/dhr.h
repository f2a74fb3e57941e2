#pragma once

// The Herning D.H.R. For libs/registers alone.

#include "registers/model.h"

namespace pentone::registers {

const Model& DhrModel();

std::string Rank(int address, int rank);
Addresses Ranks(int address, int first, int last);

// Those that take a `Writing` fail it if the register has something else.

// A code that is compared with the start of those heard.
std::string HeardCode(Writing& box, const std::string& address);

// For a setting that must match a whole burst: a short code with `*` up to five tones. An empty one
// stays empty.
std::string FiveOf(std::string code);

// `CODE:MESSAGE!LATER`, of which any part may be left out.
struct Macro {
  // With spaces for its pauses.
  std::string code;
  std::optional<int> message;
  // Another macro.
  std::string later;
};
Macro ParseMacro(Writing& box, const std::string& address, const std::string& text);

// The code of a macro, where the rest cannot be carried out.
std::string SentCode(Writing& box, const std::string& address);

inline constexpr int kMemoMessage = 99;
// Added to a message, it alternates with the memo.
inline constexpr int kWithMemo = 100;

std::vector<Mapping> DhrTelephone();
std::vector<Mapping> DhrAlarms();
std::vector<Mapping> DhrPolling();
std::vector<Mapping> DhrContacts();
std::vector<Mapping> DhrRepeater();

// Whether table 1 has the labels of alarms, and not telephone numbers.
bool HasAlarmLabels(const Image& image);
// Whether rank 38 is about the priority line, and not an input.
bool HasPriorityLine(const Image& image);

}  // namespace pentone::registers
