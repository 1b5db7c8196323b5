!> Every margin of the check. tests/precise/margins.py simulates how often chance beats each, and docs/check.md lists that.
module pfaffian_margins
   use, intrinsic :: iso_fortran_env, only: dp => real64
   implicit none
   private

   !> On the spread of the probes' samples, after 1, 2, 4, 8 and 16 rounds.
   real(dp), parameter, public :: probe_margins(0:4) = [70.0_dp, 14.0_dp, 3.5_dp, 1.5_dp, 0.85_dp]

   !> On a squared norm, from the mean of 2, 4, 8, ... 128 squares of random sums.
   real(dp), parameter, public :: square_margins(7) = [1.0e6_dp, 1420.0_dp, 57.0_dp, 11.2_dp, 4.6_dp, 2.7_dp, 1.96_dp]

   !> On the norm of a matrix, for the distance of its trace from the mean of 8, 16 and 32 samples.
   real(dp), parameter, public :: trace_margins(0:2) = [4.5_dp, 2.4_dp, 1.5_dp]

   !> On the greatest distance of a value from 1, 2 and 3 runs with noise.
   real(dp), parameter, public :: run_margins(3) = [2.0_dp**16, 2.0_dp**8, 2.0_dp**5]

   !> On the squares of the probes in worst_case.fypp, and the same for the luckier probes of complex lanes.
   real(dp), parameter, public :: worst_case_margin = 10, complex_lane_margin = 5

   !> On the norm of the inverse, from the corner of the probes in real and in complex lanes, and of one small matrix.
   real(dp), parameter, public :: corner_margins(2) = [6.5_dp, 5.5_dp], compact_margin = 12

   !> On the bound for a Pfaffian after 4 rounds of probes, to make it one for the norm of R.
   real(dp), parameter, public :: defect_margin = 2

   !> The largest error of a Pfaffian whose factors may measure the error of solutions.
   real(dp), parameter, public :: trusted_error = 0.1_dp

   !> Estimates hold to first order, and a larger error could hide a zero or the sign.
   real(dp), parameter, public :: loosest_accuracy = 0.25_dp

end module pfaffian_margins
