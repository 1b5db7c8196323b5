!> What may be wanted of a matrix beyond its Pfaffian.
module pfaffian_tasks
   implicit none
   private

   integer, parameter, public :: inverse_task = 1, inverse_and_value_task = 2, cofactors_task = 3, solve_task = 4, &
                                 complement_task = 5, pairs_task = 6

end module pfaffian_tasks
