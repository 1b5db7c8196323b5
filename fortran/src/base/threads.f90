!> Work on many independent items, which threads.c shares out.
module pfaffian_threads
   use, intrinsic :: iso_c_binding, only: c_int, c_double, c_ptr, c_funptr, c_loc, c_funloc, c_f_pointer
   use pfaffian_arguments, only: outcome
   implicit none
   private
   public :: share_among_threads

   type, abstract, public :: divisible_work
   contains
      procedure(run_items), deferred :: run
   end type divisible_work

   type :: holder
      class(divisible_work), pointer :: work => null()
   end type holder

   abstract interface
      subroutine run_items(work, first, last, found)
         import :: divisible_work, outcome
         implicit none
         class(divisible_work), intent(in) :: work
         integer, intent(in) :: first, last
         type(outcome), intent(out) :: found
      end subroutine run_items
   end interface

   interface
      subroutine share_in_c(run, context, count, grain, cost, threaded, whole, found) bind(c, name="pfaffian_share")
         import :: c_int, c_double, c_ptr, c_funptr, outcome
         implicit none
         type(c_funptr), value, intent(in) :: run
         type(c_ptr), value, intent(in) :: context
         integer(c_int), value, intent(in) :: count, grain, threaded, whole
         real(c_double), value, intent(in) :: cost
         type(outcome), intent(out) :: found
      end subroutine share_in_c
   end interface

contains

   !> grain     a thread takes a multiple of so many items at a time
   !> cost      a guess at the nanoseconds of one item
   !> threaded  false for work that has threads of its own
   !> found     if absent, the work cannot fail and is not interrupted
   subroutine share_among_threads(work, count, grain, cost, threaded, found)
      class(divisible_work), intent(in), target :: work
      integer, intent(in) :: count, grain
      real(c_double), intent(in) :: cost
      logical, intent(in) :: threaded
      type(outcome), intent(out), optional :: found
      type(holder), target :: held
      type(outcome) :: result

      held%work => work
      call share_in_c(c_funloc(run_held), c_loc(held), count, grain, cost, merge(1, 0, threaded), &
                      merge(0, 1, present(found)), result)
      if (present(found)) found = result
   end subroutine share_among_threads

   subroutine run_held(context, first, last, found) bind(c, name="pfaffian_run_held")
      type(c_ptr), value, intent(in) :: context
      integer(c_int), value, intent(in) :: first, last
      type(outcome), intent(out) :: found
      type(holder), pointer :: held

      call c_f_pointer(context, held)
      call held%work%run(first, last, found)
   end subroutine run_held

end module pfaffian_threads
