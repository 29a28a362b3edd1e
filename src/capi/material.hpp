#pragma once

#include <tdbem/material.h>

#include <memory>

#include "formulation/material.hpp"

struct tdbem_material_s {
  std::shared_ptr<const tdbem::Material> material;
};
