#pragma once

// Settings of the whole process, which a program may change and a library may not.
namespace tdbem::cli {

/// Page faults take a tenth of a short run. This has the heap start with huge pages, and keep what
/// one stage frees for the next.
void prepare_heap();

}  // namespace tdbem::cli
