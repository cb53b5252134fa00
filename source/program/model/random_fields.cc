#include "program/model/random_fields.h"

#include <cmath>

#include "base/hash.h"

namespace tessera::program
{
  using namespace internal;

  using namespace dealii;

  namespace
  {
    /** The Gaussian weights of the integers around a coordinate. */
    struct Kernel
    {
      static constexpr int radius = 3, width = 2 * radius;

      Kernel() = default;

      explicit Kernel(const double x)
        : first(std::int64_t(std::floor(x)) - radius + 1)
      {
        for (int k = 0; k < width; ++k)
          {
            const double distance = x - (first + k);
            weights[k]            = std::exp(-0.5 * distance * distance);
            norm += weights[k] * weights[k];
          }
        norm = std::sqrt(norm);
      }

      std::int64_t              first   = 0;
      std::array<double, width> weights = {};
      double                    norm    = 0;
    };

    /**
     * White noise on the integer lattice, smoothed by a Gaussian kernel of
     * width 1 and scaled to variance 1:
     *
     *   g(x) = sum_i w_i xi_i / sqrt(sum_i w_i^2),  w_i = exp(-|x - i|^2 / 2).
     *
     * The xi_i are independent standard normal numbers, hashed from the seed
     * and the lattice point i. The correlation of g is exp(-r^2 / 4), so
     * evaluating at 2 x / L gives the correlation length L. The kernel is a
     * tensor product, and each level of the recursion sums over one direction.
     */
    template <int dim>
    double
    smooth_noise(const Kernel *const kernels, const std::uint64_t seed)
    {
      if constexpr (dim == 0)
        return normal(seed);
      else
        {
          double sum = 0;
          for (int k = 0; k < Kernel::width; ++k)
            sum += kernels->weights[k] *
                   smooth_noise<dim - 1>(kernels + 1,
                                         hash(seed, kernels->first + k));
          return sum / kernels->norm;
        }
    }

    /**
     * One transverse coordinate of a channel's centre line in the unit cube:
     * x(t) = centre + amplitude sin(wave_number t + phase).
     */
    struct Meander
    {
      explicit Meander(const std::uint64_t seed)
        : centre(0.05 + 0.9 * uniform(hash(seed, 0)))
        , amplitude(0.02 + 0.08 * uniform(hash(seed, 1)))
        , wave_number(2 * numbers::PI * (0.75 + 1.5 * uniform(hash(seed, 2))))
        , phase(2 * numbers::PI * uniform(hash(seed, 3)))
      {}

      /** The signed distance of (t, x) from the line, to first order. */
      double
      distance(const double t, const double x) const
      {
        const double angle = wave_number * t + phase;
        return (x - centre - amplitude * std::sin(angle)) /
               std::hypot(1., amplitude * wave_number * std::cos(angle));
      }

      double centre;
      double amplitude;
      double wave_number;
      double phase;
    };
  } // namespace


  template <int dim>
  CoefficientField<dim>
  binary_field(const Lattice<dim> &boxes,
               const double        fraction,
               const double        contrast,
               const std::uint64_t seed)
  {
    return [=](const Point<dim> &point, types::material_id) {
      return isotropic<dim>(
        uniform(hash(seed, boxes.number(point))) < fraction ? contrast : 1);
    };
  }


  template <int dim>
  CoefficientField<dim>
  log_normal_field(const double        deviation,
                   const double        correlation_length,
                   const std::uint64_t seed)
  {
    return [=](const Point<dim> &point, types::material_id) {
      std::array<Kernel, dim> kernels;
      for (unsigned int d = 0; d < dim; ++d)
        kernels[d] = Kernel(point[d] * (2 / correlation_length));
      return isotropic<dim>(
        std::exp(deviation * smooth_noise<dim>(kernels.data(), seed)));
    };
  }


  template <int dim>
  CoefficientField<dim>
  channel_field(const BoundingBox<dim> &domain,
                const unsigned int      n_channels,
                const double            width,
                const double            contrast,
                const std::uint64_t     seed)
  {
    std::vector<Meander> meanders;
    for (unsigned int i = 0; i < n_channels * dim; ++i)
      meanders.emplace_back(hash(seed, i));

    return [=](const Point<dim> &point, types::material_id) {
      const Point<dim> unit = domain.real_to_unit(point);
      for (unsigned int c = 0; c < n_channels; ++c)
        {
          const unsigned int along            = c % dim;
          double             squared_distance = 0;
          for (unsigned int d = 0; d < dim; ++d)
            if (d != along)
              squared_distance +=
                std::pow(meanders[c * dim + d].distance(unit[along], unit[d]),
                         2);
          if (4 * squared_distance < width * width)
            return isotropic<dim>(contrast);
        }
      return isotropic<dim>(1);
    };
  }


  template CoefficientField<2>
  binary_field(const Lattice<2> &, double, double, std::uint64_t);
  template CoefficientField<3>
  binary_field(const Lattice<3> &, double, double, std::uint64_t);
  template CoefficientField<2>
  log_normal_field(double, double, std::uint64_t);
  template CoefficientField<3>
  log_normal_field(double, double, std::uint64_t);
  template CoefficientField<2>
  channel_field(const BoundingBox<2> &,
                unsigned int,
                double,
                double,
                std::uint64_t);
  template CoefficientField<3>
  channel_field(const BoundingBox<3> &,
                unsigned int,
                double,
                double,
                std::uint64_t);
} // namespace tessera::program
