#pragma once

// The FunkTronic FT 635. For libs/registers alone.

#include "registers/model.h"

namespace pentone::registers {

const Model& Ft635Model();

// From `first` to `last`, with three digits each.
Addresses Span(int first, int last);

// What a caller meets, by day and by night.
Mapping Ft635Answering();
// What radios' tones and keys do.
Mapping Ft635Decoders();
Mapping Ft635KeyCodes();
// The inputs and outputs.
Mapping Ft635OutputBank();
Mapping Ft635OutputFunctions();
Mapping Ft635InputFunctions();

}  // namespace pentone::registers
