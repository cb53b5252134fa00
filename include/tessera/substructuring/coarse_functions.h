#pragma once

#include <memory>

namespace tessera
{
  namespace internal
  {
    struct CoarseBasis;
  }

  /**
   * Functions on a coarse mesh, in the unknowns of one SubdomainLayout. The
   * functions of coarse_mesh.h make them, and the options of a preconditioner
   * take them. They depend on no other object.
   */
  using CoarseFunctions = std::shared_ptr<const internal::CoarseBasis>;
} // namespace tessera
