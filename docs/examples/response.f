C     The target strength of a rigid sphere with a radius of 1 m, in
C     air, from one run. Each line has a frequency in Hz and the level
C     in dB. Handles are kept in DOUBLE PRECISION, which has 8 bytes.
C
C       gfortran response.f $(pkg-config --libs tdbem-fortran)
      PROGRAM TARGET
      INTEGER HARD, IERR, I
C     This is TDBEM_BOUNDARY_HARD of tdbem.inc.
      PARAMETER (HARD = 1)
      DOUBLE PRECISION MESH, PROB, RESP, DIR(3), FREQ(4), ECHO(2, 4)
      CHARACTER TEXT*255
      DATA DIR /0D0, 0D0, 1D0/, FREQ /30D0, 45D0, 60D0, 75D0/
      CALL TBMSPH(2, MESH, IERR)
      IF (IERR .EQ. 0) CALL TBPNEW(MESH, PROB, IERR)
      IF (IERR .EQ. 0) CALL TBPSWS(PROB, 343D0, IERR)
      IF (IERR .EQ. 0) CALL TBPSBC(PROB, HARD, IERR)
C     The band, a plane wave, and the direction that it comes from
      IF (IERR .EQ. 0) CALL TBHNEW(PROB, 20D0, 80D0, RESP, IERR)
      IF (IERR .EQ. 0) CALL TBHPLA(RESP, DIR, 3, IERR)
      IF (IERR .EQ. 0) CALL TBHSBS(RESP, 1, IERR)
      IF (IERR .EQ. 0) CALL TBHSOL(RESP, IERR)
      IF (IERR .EQ. 0) CALL TBHFAR(RESP, 1, FREQ, 4, ECHO, 8, IERR)
      IF (IERR .NE. 0) THEN
         CALL TBUERR(TEXT, IERR)
         WRITE (*, '(A)') TEXT
         STOP 1
      END IF

      DO 10 I = 1, 4
         WRITE (*, '(F5.1, F7.2)') FREQ(I),
     +      10D0 * LOG10(ECHO(1, I)**2 + ECHO(2, I)**2)
   10 CONTINUE
      CALL TBHEND(RESP, IERR)
      CALL TBPEND(PROB, IERR)
      CALL TBMEND(MESH, IERR)
      END
