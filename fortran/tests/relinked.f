C     A program written for PFAPACK, linked to libpfaffian-compat.
      PROGRAM RELINK
      DOUBLE PRECISION A(4,4), PF, PF10(2), WORK(100)
      INTEGER IWORK(4), INFO
      DATA A /4*9D0, 1D0, 3*9D0, 2D0, 4D0, 2*9D0, 3D0, 5D0, 6D0, 9D0/
      CALL DSKPFA('U', 'P', 4, A, 4, PF, IWORK, WORK, -1, INFO)
      CALL DSKPFA('U', 'P', 4, A, 4, PF, IWORK, WORK, INT(WORK(1)),
     $            INFO)
      IF (INFO .NE. 0 .OR. ABS(PF - 8) .GT. 1D-13) STOP 1
      CALL DSKPF10('L', 'H', 4, A, 4, PF10, IWORK, WORK, 100, INFO)
      IF (ABS(PF10(1) - 8.1D0) .GT. 1D-13 .OR. PF10(2) .NE. 1) STOP 2
      END
