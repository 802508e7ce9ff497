// Input files, for the standard library. A file is read once, so its text is the same for every entity and every rerun
// of an event, and a reader's whole state is an offset.
#pragma once

#include "runtime/model/string.h"

namespace sim {

// Why the file cannot be read, or nothing if it can.
String file_problem(const String& path);

long file_size(const String& path);

// From 'offset' up to and including the next line feed.
String file_line(const String& path, long offset);

// The number that the bytes from 'first' up to 'end' spell with this decimal mark, or NaN.
double parse_number(const String& text, long first, long end, int mark);

}  // namespace sim
