#pragma once

#include <tdbem/source.h>

#include "field/source.hpp"

struct tdbem_source_s {
  tdbem::SharedSource source;
};
