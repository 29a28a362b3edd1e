#pragma once

#include <tdbem/signal.h>

#include "field/signal.hpp"

struct tdbem_signal_s {
  tdbem::SharedSignal signal;
};
