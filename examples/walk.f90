!> A Metropolis walk with the weight pf(A)**2. With the library installed:
!>
!>     gfortran walk.f90 $(pkg-config --cflags --libs pfaffian)
program walk
   use, intrinsic :: iso_fortran_env, only: dp => real64
   use pfaffian, only: pfaffian_updater, pfaffian_updater_create, pfaffian_updater_propose, pfaffian_updater_accept, &
                       pfaffian_updater_matrix, pfaffian_value, pf_success
   implicit none
   integer, parameter :: n = 20
   type(pfaffian_updater) :: walker
   real(dp) :: a(n, n), row(n), followed, fresh, ratio, chance
   integer :: step, info

   call random_number(a)
   a = a - transpose(a)
   call pfaffian_value(a, followed, info)
   if (info == pf_success) call pfaffian_updater_create(walker, a, info)
   do step = 0, 999
      call random_number(row)
      call random_number(chance)
      if (info == pf_success) call pfaffian_updater_propose(walker, 1 + mod(step, n), 2*row - 1, ratio, info)
      if (info /= pf_success) error stop "a step failed"
      if (chance >= ratio**2) cycle
      call pfaffian_updater_accept(walker, info)
      followed = followed*ratio
   end do

   call pfaffian_updater_matrix(walker, a, info)
   call pfaffian_value(a, fresh, info)
   print "(a, es16.8, a, es16.8)", "by ratios", followed, ", afresh", fresh
   if (.not. abs(followed/fresh - 1) < 1.0e-6_dp) error stop "they differ"
end program walk
