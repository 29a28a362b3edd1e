#pragma once

#include <tdbem/context.h>

#include "support/context.hpp"

struct tdbem_context_s {
  tdbem::Context context;
};
