!> What may be wanted of a matrix, and how it may be stored.
module pfaffian_tasks
   implicit none
   private

   integer, parameter, public :: value_task = 0, inverse_task = 1, inverse_and_value_task = 2, cofactors_task = 3, solve_task = 4, &
                                 complement_task = 5, pairs_task = 6, condition_task = 7

   !> A matrix in place is a dense one that may be destroyed.
   integer, parameter, public :: dense_storage = 1, in_place_storage = 2, band_storage = 3, front_storage = 4

end module pfaffian_tasks
