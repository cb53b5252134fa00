#include "substructuring/local/partition_of_unity.h"

#include <cmath>

#include "algebra/dense/blas.h"
#include "algebra/dense/factorizations.h"
#include "base/errors.h"
#include "base/threads.h"
#include "substructuring/interface/class_exchange.h"

namespace tessera::internal
{
  namespace
  {
    double
    coefficient_weight(const double coefficient, const double exponent)
    {
      const double weight =
        std::pow(checked_coefficient(coefficient), exponent);
      if (!std::isnormal(weight))
        reject("The coefficient ",
               coefficient,
               " to the weight exponent ",
               exponent,
               " is beyond double precision. Use an exponent nearer to 1.");
      return weight;
    }

    /** The diagonal entry of W at interface unknown i of subdomain s. */
    double
    pointwise_weight(const Substructures        &substructures,
                     const unsigned int          s,
                     const LocalInterface::Part &part,
                     const unsigned int          i,
                     const Weights               weights,
                     const double                exponent)
    {
      if (weights == Weights::multiplicity)
        return 1;
      if (weights == Weights::stiffness)
        return substructures.subdomains[s].diagonal[i];

      const auto &data = substructures.layout->subdomains()[s].contact_data;
      const bool  is_copy =
        data &&
        substructures.interface.subdomains[s].unknowns[i] >= data->first_copy;
      if (part.contact != nullptr && part.contact->is_loose)
        return is_copy ? 0 : 1;
      if (weights == Weights::master_slave && part.contact != nullptr)
        return part.contact->is_master ? 1 : 0;
      if (weights == Weights::mesh_size && part.contact != nullptr)
        return part.contact->mesh_size;

      if (part.contact == nullptr && (part.is_inside_contact || is_copy))
        return 0;
      return coefficient_weight(substructures.subdomains[s].coefficients[i],
                                weights == Weights::coefficient ? exponent : 1);
    }

    DenseMatrix
    pointwise_weights(const Substructures &substructures,
                      const unsigned int   s,
                      const unsigned int   p,
                      const Weights        weights,
                      const double         exponent)
    {
      const auto &part = substructures.interface.subdomains[s].parts[p];
      DenseMatrix W(part.size, part.size);
      for (unsigned int i = 0; i < part.size; ++i)
        W(i, i) = pointwise_weight(
          substructures, s, part, part.first + i, weights, exponent);
      return W;
    }

    /**
     * A place in the @p arena for the block of each part of a selected class.
     * Those of a subdomain are consecutive, which is read faster.
     */
    PerPart<double *>
    allocate_blocks(const Interface         &interface,
                    const ClassSelection    &is_selected,
                    const std::vector<bool> &is_rounded,
                    Arena                   &arena)
    {
      PerPart<double *> places(interface.subdomains.size());
      parallel_for(places.size(), [&](const unsigned int s) {
        const auto size_of = [&](const LocalInterface::Part &part) {
          return is_selected(part.interface_class) ?
                   CompactMatrix::storage_size(
                     std::size_t(part.size) * part.size, is_rounded[s]) :
                   0;
        };
        const auto &parts = interface.subdomains[s].parts;
        std::size_t size  = 0;
        for (const LocalInterface::Part &part : parts)
          size += size_of(part);
        double *next = arena.allocate(size);
        // Any thread may fill the blocks later. If two met on a new page, both
        // would wait for it, so the thread that allocates touches it first.
        if (size > 0)
          next[0] = next[size - 1] = 0;
        places[s].reserve(parts.size());
        for (const LocalInterface::Part &part : parts)
          places[s].push_back(std::exchange(next, next + size_of(part)));
      });
      return places;
    }

    /** D_k = (sum_j W_j)^-1 W_k for each sharer k of a class. */
    std::vector<DenseMatrix>
    normalize(const InterfaceClass            &shared,
              const std::vector<Contribution> &contributions)
    {
      DenseMatrix sum(shared.size, shared.size);
      for (const Contribution &contribution : contributions)
        sum.add(1, contribution[0]);
      const DenseMatrix L = cholesky_factor(std::move(sum));

      std::vector<DenseMatrix> weights;
      weights.reserve(contributions.size());
      for (const Contribution &contribution : contributions)
        {
          // W_k and the sum are symmetric, so W_k (sum W_j)^-1 is the transpose
          // of D_k.
          DenseMatrix D = contribution[0];
          solve_from_right(L, Op::transposed, D);
          solve_from_right(L, Op::plain, D);
          weights.push_back(transposed(D));
        }
      return weights;
    }
  } // namespace


  double
  checked_coefficient(const double coefficient)
  {
    if (!(coefficient > 0))
      reject("These options need a positive coefficient on every cell. Call "
             "Decomposition::set_coefficient() during the assembly, or choose "
             "other weights.");
    return coefficient;
  }


  PartitionOfUnity::PartitionOfUnity(const Substructures &substructures,
                                     const Weights        weights,
                                     const double         coefficient_exponent,
                                     const bool           may_round,
                                     const ClassBlocks   *schur_blocks)
    : is_deluxe(weights == Weights::deluxe)
    , blocks(value_for_each_part<CompactMatrix>(substructures.interface))
  {
    const Interface           &interface = substructures.interface;
    std::optional<ClassBlocks> own_blocks;
    if (is_deluxe && schur_blocks == nullptr)
      schur_blocks = &own_blocks.emplace(substructures);

    const ClassSelection is_first = [&](const unsigned int c) {
      return !is_deluxe || substructures.first_equal_class[c] == c;
    };
    std::vector<bool> is_rounded;
    for (const Substructure &subdomain : substructures.subdomains)
      is_rounded.push_back(may_round &&
                           subdomain.schur_complement.stored() == nullptr);

    PerPart<double *> places;
    fail_together(interface.communicator, [&] {
      places = allocate_blocks(interface, is_first, is_rounded, arena);
    });
    decide_by_class(
      interface,
      is_first,
      [&](const unsigned int s, const unsigned int p) {
        Contribution W;
        W.push_back(is_deluxe ?
                      (*schur_blocks)(s, p) :
                      pointwise_weights(
                        substructures, s, p, weights, coefficient_exponent));
        return W;
      },
      normalize,
      [&](const unsigned int s, const unsigned int p, const DenseMatrix &D) {
        blocks[s][p] = CompactMatrix(D, is_rounded[s], places[s][p]);
      });
    if (is_deluxe)
      copy_to_equal_classes(interface, substructures.first_equal_class, blocks);
  }


  void
  PartitionOfUnity::add_product_to(const unsigned int    subdomain,
                                   const MatrixView      dst,
                                   const Op              op,
                                   const ConstMatrixView src) const
  {
    unsigned int first = 0;
    for (const CompactMatrix &D : blocks[subdomain])
      {
        D.add_product_to(
          dst.rows(first, D.n_rows()), op, src.rows(first, D.n_rows()));
        first += D.n_rows();
      }
  }


  void
  PartitionOfUnity::apply(const unsigned int subdomain,
                          const Op           op,
                          const MatrixView   B) const
  {
    const DenseMatrix src(B);
    clear(B);
    add_product_to(subdomain, B, op, src);
  }


  void
  PartitionOfUnity::apply_symmetrically(const unsigned int subdomain,
                                        const MatrixView   N) const
  {
    unsigned int first = 0;
    for (const CompactMatrix &block : blocks[subdomain])
      {
        const DenseMatrix  D    = block.widened();
        const unsigned int size = D.n_rows();
        mirror_lower_triangle(N.rows(first, size).columns(first, size));
        const MatrixView rows = N.rows(first, size).columns(0, first + size);
        copy(product(D, Op::plain, rows, Op::plain), rows);
        const MatrixView columns =
          N.columns(first, size).rows(first, N.n_rows - first);
        copy(product(columns, Op::plain, D, Op::transposed), columns);
        first += size;
      }
  }


  std::size_t
  PartitionOfUnity::memory_consumption() const
  {
    return arena.memory_consumption();
  }
} // namespace tessera::internal
