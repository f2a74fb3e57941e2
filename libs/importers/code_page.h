#pragma once

#include <string>

namespace pentone::importers {

// `windows-1251` if the bytes are clearly Cyrillic text in that code page, `windows-1252` if they
// are clearly Western European, and otherwise nothing. It is a guess, so tell the user of it.
std::string GuessCodePage(const std::string& bytes);

}  // namespace pentone::importers
