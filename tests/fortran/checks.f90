! Assertions for the Fortran tests. A failure names its place by the count of checks before it.
module checks
  use tdbem
  implicit none
  integer, private :: passed = 0

contains

  subroutine expect(holds, what)
    logical, intent(in) :: holds
    character(*), intent(in) :: what
    passed = passed + 1
    if (holds) return
    print "(a, i0, 2a)", "check ", passed, " failed: ", what
    error stop
  end subroutine

  subroutine ok(status)
    integer, intent(in) :: status
    call expect(status == TDBEM_SUCCESS, tdbem_last_error())
  end subroutine

  subroutine fails(status, expected, words)
    integer, intent(in) :: status, expected
    character(*), intent(in) :: words
    character(:), allocatable :: message
    message = tdbem_last_error()
    call expect(status == expected .and. index(message, words) > 0, words//" in: "//message)
  end subroutine

  ! Within `tolerance` of the largest expected value, which must not be 0.
  subroutine near(actual, expected, tolerance, what)
    double precision, intent(in) :: actual(:), expected(:), tolerance
    character(*), intent(in) :: what
    character(60) :: error
    write (error, "(a, es9.2, a, es9.2)") ": off by", maxval(abs(actual - expected)), " of", &
      maxval(abs(expected))
    call expect(all(abs(actual - expected) < tolerance * maxval(abs(expected))), what//error)
  end subroutine
end module
