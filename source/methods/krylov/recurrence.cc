#include "methods/krylov/recurrence.h"

#include "base/errors.h"

namespace tessera::internal
{
  Recurrence::Recurrence(const PreconditionedSystem &system,
                         const DistributedVector    &shape)
    : system(system)
  {
    for (DistributedVector *vector : {&residual, &direction, &work})
      vector->reinit(shape);
  }


  void
  Recurrence::start()
  {
    measure_energy();
    direction = work;
  }


  bool
  Recurrence::advance(DistributedVector &solution)
  {
    const double curvature = direction * work;
    if (is_rounding_only || (system.project_to_range && curvature <= 0))
      return false;
    check_positive(curvature, "matrix");
    alpha = energy / curvature;
    solution.add(alpha, direction);
    residual.add(-alpha, work);
    return true;
  }


  void
  Recurrence::turn()
  {
    const double old_energy = energy;
    measure_energy();
    const double beta = energy / old_energy;
    direction.sadd(beta, 1, work);

    diagonal.push_back(1 / alpha +
                       std::exchange(beta_over_alpha, beta / alpha));
    off_diagonal.push_back(std::sqrt(beta) / alpha);
  }


  void
  Recurrence::normalize()
  {
    const double factor = 1 / std::sqrt(std::exchange(energy, 1));
    residual *= factor;
    direction *= factor;
    energy_at_projection *= factor * factor;
  }


  std::optional<Spectrum>
  Recurrence::spectrum() const
  {
    if (n_steps() == 0)
      return std::nullopt;
    return Spectrum{ritz_value(0).value, ritz_value(n_steps() - 1).value};
  }


  double
  Recurrence::spectrum_error() const
  {
    double error = 0;
    for (const RitzValue &end : {ritz_value(0), ritz_value(n_steps() - 1)})
      error = std::max(
        error, std::abs(off_diagonal.back() * end.last_component / end.value));
    return error;
  }


  void
  Recurrence::measure_energy()
  {
    energy = residual * work;
    if (system.project_to_range && energy < 1e-4 * energy_at_projection)
      project();
    if (energy != 0)
      check_positive(energy, "preconditioner");
  }


  void
  Recurrence::project()
  {
    const double size = residual.l2_norm();
    system.project_to_range(residual);
    if (residual.l2_norm() < 1e-8 * size)
      residual = 0;
    system.preconditioner(work, residual);
    energy = residual * work;
    // A negative energy is pure rounding error, and its absolute value is
    // the best estimate available.
    is_rounding_only = energy < 0;
    energy = energy_at_projection = std::abs(energy);
  }


  RitzValue
  Recurrence::ritz_value(const unsigned int index) const
  {
    return tridiagonal_eigenvalue(diagonal, off_diagonal, index);
  }


  void
  Recurrence::check_positive(const double value, const char *name) const
  {
    if (!std::isfinite(value))
      break_down("Conjugate gradients broke down after ",
                 n_steps(),
                 " steps, since the ",
                 name,
                 " gave the energy ",
                 value,
                 ". Scale the matrix and the load so that their products "
                 "stay within the range of double precision.");
    if (value <= 0)
      throw_numerical_breakdown(concatenate(
        "A matrix that should be positive definite is not: after ",
        n_steps(),
        " steps of conjugate gradients, the ",
        name,
        " gave a direction the energy ",
        value,
        ". The system has an eigenvalue that is negative, or too small for "
        "double precision."));
  }
} // namespace tessera::internal
