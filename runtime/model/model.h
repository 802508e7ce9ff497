// All that generated code includes. It is compiled with every model, so it stays clear of the heavy standard headers.
#pragma once

#include "runtime/model/arithmetic.h"
#include "runtime/model/array.h"
#include "runtime/model/buffer.h"
#include "runtime/model/context.h"
#include "runtime/model/deque.h"
#include "runtime/model/description.h"
#include "runtime/model/figure.h"
#include "runtime/model/files.h"
#include "runtime/model/outlook.h"
#include "runtime/model/records.h"
#include "runtime/model/sorting.h"
#include "runtime/model/string_shortcuts.h"
#include "runtime/model/vector.h"

// A place in the model's source. The #line marks of the generated file make __FILE__ the model's.
#define AT(line, column) __FILE__ ":" #line ":" #column

// Ends the 'try' of a function that may fail, so that an error names the calls that led to it.
#define NOTE_CALLER                             \
  catch (sim::ModelError & error) {             \
    sim::rethrow_to_caller(error, called_from); \
  }
