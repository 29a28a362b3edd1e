C     The paper's test: a unit sphere radiates t**4 exp(-2t) / 2.
C     Prints the error of the density for the mesh M1 and 400 steps.
C     A handle is 8 bytes. Strict FORTRAN 77 has no INTEGER*8, so they
C     are kept in DOUBLE PRECISION here.
C
C       gfortran sphere.f $(pkg-config --libs tdbem-fortran) -o sphere
      PROGRAM SPHERE
      INTEGER NFACES, NSTEPS, LENGTH, IERR, K
      PARAMETER (NFACES = 192, NSTEPS = 400, LENGTH = NFACES * NSTEPS)
      DOUBLE PRECISION MESH, PROB, OP, SIGNAL, SOURCE, SOLVER, FIELD
      DOUBLE PRECISION Q(NFACES, NSTEPS), QMEAN(NSTEPS), DT, ERR, EXACT
      SAVE Q
      DT = 20D0 / NSTEPS
C     The sphere, a problem with this step, and its assembled operator
      CALL TBMSPH(1, MESH, IERR)
      IF (IERR .EQ. 0) CALL TBPNEW(MESH, PROB, IERR)
      IF (IERR .EQ. 0) CALL TBPSDT(PROB, DT, IERR)
      IF (IERR .EQ. 0) CALL TBONEW(PROB, OP, IERR)
      IF (IERR .EQ. 0) CALL TBOASM(OP, IERR)
C     The paper's signal all over the surface, and all the steps
      IF (IERR .EQ. 0) CALL TBGPAP(SIGNAL, IERR)
      IF (IERR .EQ. 0) CALL TBQUNI(SIGNAL, SOURCE, IERR)
      IF (IERR .EQ. 0) CALL TBSNEW(OP, SOLVER, IERR)
      IF (IERR .EQ. 0) CALL TBSADD(SOLVER, SOURCE, IERR)
      IF (IERR .EQ. 0) CALL TBSRUN(SOLVER, NSTEPS, Q, LENGTH, IERR)
C     The surface mean of the density, at the middle of each step
      IF (IERR .EQ. 0) CALL TBFSME(PROB, FIELD, IERR)
      IF (IERR .EQ. 0) CALL TBFEVL(FIELD, 1, Q, LENGTH, 1, NSTEPS,
     +                             QMEAN, NSTEPS, IERR)
      IF (IERR .NE. 0) CALL QUIT

      ERR = 0D0
      DO 10 K = 1, NSTEPS
         ERR = MAX(ERR, ABS(QMEAN(K) - EXACT((K - 0.5D0) * DT)))
   10 CONTINUE
      WRITE (*, '(A, F9.7)') 'error ', ERR

      CALL TBFEND(FIELD, IERR)
      CALL TBSEND(SOLVER, IERR)
      CALL TBQEND(SOURCE, IERR)
      CALL TBGEND(SIGNAL, IERR)
      CALL TBOEND(OP, IERR)
      CALL TBPEND(PROB, IERR)
      CALL TBMEND(MESH, IERR)
      END

C     Prints the cause of the last failure, and stops.
      SUBROUTINE QUIT
      CHARACTER TEXT*255
      INTEGER IERR
      CALL TBUERR(TEXT, IERR)
      WRITE (*, '(A)') TEXT
      STOP 1
      END

C     Twice the signal's slope, and again for each crossing of the body.
      DOUBLE PRECISION FUNCTION EXACT(T)
      DOUBLE PRECISION T, S
      INTEGER J
      EXACT = 0D0
      DO 10 J = 0, INT(T / 2D0)
         S = T - 2 * J
         EXACT = EXACT + (4D0 - 2D0 * S) * S**3 * EXP(-2D0 * S)
   10 CONTINUE
      END
