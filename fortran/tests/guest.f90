!> A program that traps floating-point exceptions and flushes subnormal numbers gets right answers, and keeps its mode.
program guest
   use, intrinsic :: ieee_arithmetic, only: ieee_usual, ieee_invalid, ieee_support_halting, ieee_set_halting_mode, &
                                            ieee_get_halting_mode, ieee_support_underflow_control, &
                                            ieee_set_underflow_mode, ieee_get_underflow_mode
   use, intrinsic :: iso_fortran_env, only: dp => real64
   use pfaffian, only: pfaffian_value, pfaffian_slog, pfaffian_value_band, pfaffian_inverse, skew_pfaffian, pf_success, &
                       pf_out_of_range, pf_singular
   use test_support, only: expect
   implicit none
   external :: pfaffianf, dskpfa, dsktf2
   real(dp) :: wide(4, 4), a(4, 4), x(4, 4), chain(2, 4000), pf(4), logabs, work(1)
   integer :: info, pivots(4, 2)
   logical :: traps, flushes, is_set

   wide = 0
   wide(1, 2) = scale(1.0_dp, -1030)
   wide(3, 4) = scale(1.0_dp, 1000)
   wide = wide - transpose(wide)
   chain = 3
   traps = ieee_support_halting(ieee_invalid)
   flushes = ieee_support_underflow_control(1.0_dp)
   if (traps) call ieee_set_halting_mode(ieee_usual, .true.)
   if (flushes) call ieee_set_underflow_mode(gradual=.false.)

   call pfaffian_value(wide, pf(1), info)
   call dskpfa("U", "P", 4, wide, 4, pf(2), pivots, work, 1, info)
   a = wide
   call skew_pfaffian(a, pf(3), info)
   a = wide
   call pfaffianf(a, 4, 4, pivots, pf(4))
   call expect(all(pf == scale(1.0_dp, -30)), "a subnormal entry")

   a = 0
   call pfaffian_slog(a, pf(1), logabs, info)
   call expect(info == pf_success .and. pf(1) == 0, "the logarithm of zero")
   call pfaffian_inverse(a, x, info)
   call expect(info == pf_singular, "no inverse")
   call pfaffian_value_band(chain, pf(1), info)
   call expect(info == pf_out_of_range, "a long chain")
   a = huge(a)
   a(4, 1) = -a(4, 1)
   call dsktf2("L", "N", 4, a, 4, pivots, info)
   call expect(info >= 0, "factors that overflow")

   if (traps) call ieee_get_halting_mode(ieee_invalid, is_set)
   if (traps) call expect(is_set, "the traps are kept")
   if (flushes) call ieee_get_underflow_mode(is_set)
   if (flushes) call expect(.not. is_set, "flushing is kept")
end program guest
