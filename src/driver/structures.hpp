#pragma once

#include "driver/monitor.hpp"
#include "driver/options.hpp"

namespace tdbem::io::driver {

/// The options of a task, in which each of --modes and --vibration has its structure, read and
/// scaled. A response without a band gets that of the files. It does not communicate.
Options with_structures(Options options, std::vector<Argument> arguments, tdbem_task task,
                        Monitor& monitor);

}  // namespace tdbem::io::driver
