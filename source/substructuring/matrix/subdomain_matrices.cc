#include "substructuring/matrix/subdomain_matrices.h"

namespace tessera::internal
{
  void
  SubdomainMatrices::resize(const Restriction &restriction,
                            const unsigned int n_columns)
  {
    if (!matrices.empty() && matrices[0].n_columns == n_columns)
      return;

    matrices.resize(restriction.n_subdomains());
    std::size_t size = 0;
    for (unsigned int s = 0; s < matrices.size(); ++s)
      size += restriction.positions(s).size() * n_columns;
    if (size > storage.size() || n_columns == 1)
      {
        storage = Buffer();
        storage = Buffer(size);
        prefer_huge_pages(storage.data(), size * sizeof(double));
      }

    double *next = storage.data();
    for (unsigned int s = 0; s < matrices.size(); ++s)
      {
        const unsigned int n_rows = restriction.positions(s).size();
        matrices[s]               = {next, n_rows, n_columns, n_rows};
        next += std::size_t(n_rows) * n_columns;
      }
  }
} // namespace tessera::internal
