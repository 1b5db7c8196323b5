!> An updater lives in one block of memory that its caller owns, and may copy or move. The block is aligned for
!> doubles and begins with this header. The blocks of several walkers follow each other.
module pfaffian_updater_block
   use, intrinsic :: iso_c_binding, only: c_ptr, c_intptr_t, c_null_ptr, c_f_pointer
   use, intrinsic :: iso_fortran_env, only: dp => real64, int64
   implicit none
   private
   public :: header_of, after, walker_block

   type, public :: updater_header
      !> Not 0 while a call from Python changes the block. It comes first, where that binding looks for it.
      integer :: in_use = 0
      !> The size of the block, and the place of its first column.
      integer(int64) :: bytes = 0, offset = 0
      !> The residual that the last move saw; negative just after a factorization.
      real(dp) :: residual = -1
      !> The order, and the character code of the type's letter.
      integer :: n = 0, letter = 0
      !> How many columns of the panel are in use, and how many new rows are proposed.
      integer :: delayed = 0, proposed = 0
   end type updater_header

contains

   !> The header is the start of the block, not a copy.
   function header_of(block) result(header)
      type(c_ptr), intent(in) :: block
      type(updater_header), pointer :: header

      call c_f_pointer(block, header)
   end function header_of

   !> The address so many bytes further on.
   pure type(c_ptr) function after(start, bytes)
      type(c_ptr), intent(in) :: start
      integer(int64), intent(in) :: bytes

      after = transfer(transfer(start, 0_c_intptr_t) + int(bytes, c_intptr_t), c_null_ptr)
   end function after

   !> The block of walker k, given that of the first.
   type(c_ptr) function walker_block(blocks, k)
      type(c_ptr), intent(in) :: blocks
      integer, intent(in) :: k
      type(updater_header), pointer :: first

      first => header_of(blocks)
      walker_block = after(blocks, (k - 1)*first%bytes)
   end function walker_block

end module pfaffian_updater_block
