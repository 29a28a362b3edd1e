#!/usr/bin/env bash
# Builds and tests tdbem with other compilers, libraries and processors than those of CI.
# usage: run.sh conda|aarch64|flang [FOLDER]
#   conda    conda-forge's compilers, libraries and Python, through micromamba; without MPI
#   aarch64  the core for 64-bit Arm, under qemu; needs g++-aarch64-linux-gnu and qemu-user
#   flang    the Fortran modules by $FC [flang], against the libraries in $TDBEM_BUILD_DIR [build]
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
work=$(realpath -m "${2:-$root/build-${1:-}}")
jobs=${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}
export OMP_WAIT_POLICY=passive OPENBLAS_NUM_THREADS=1
options=(-S "$root" -B "$work/build" -G Ninja -DTDBEM_BUILD_TESTS=ON -DTDBEM_BUILD_MPI=OFF
  -DCMAKE_UNITY_BUILD=ON)

on_conda() {
  [[ -d $work/conda ]] || micromamba create --yes --quiet --prefix "$work/conda" -c conda-forge \
    {c,cxx,fortran}-compiler cmake ninja pkg-config suitesparse openblas libhwy fftw hdf5 libnetcdf \
    libsndfile pugixml zlib lz4-c liblzma-devel fast_float nlohmann_json cli11 cmocka \
    python numpy scipy h5py matplotlib-base pytest meshio mpmath python-build setuptools
  # conda-forge has no libcsv, and Debian's needs only the C library.
  cp /usr/include/csv.h "$work/conda/include"
  cp -P /usr/lib/*/libcsv.so* "$work/conda/lib"
  local inside=(micromamba run --prefix "$work/conda")
  "${inside[@]}" cmake "${options[@]}" -DCMAKE_PREFIX_PATH="$work/conda" \
    -DTDBEM_BUILD_{IO,FORTRAN}=ON -DTDBEM_PYTHON="$work/conda/bin/python"
  "${inside[@]}" cmake --build "$work/build" --parallel "$jobs" -- -k 0
  # The tests left out use the system's compilers.
  "${inside[@]}" ctest --test-dir "$work/build" --parallel "$jobs" --output-on-failure \
    --exclude-regex '^package_'
  TDBEM_BUILD_DIR=$work/build "${inside[@]}" python -m pytest -p no:cacheprovider \
    "$root/tests/package/distribution.py" -k source_distribution
}

# Debian's packages for Arm are unpacked into the folder, and the system stays as it is.
fetch_arm_libraries() {
  mkdir -p "$work/lists/partial" "$work/packages"
  local apt=(apt-get -qq -o APT::Architecture=arm64 -o APT::Architectures=arm64 -o Dir::Cache="$work"
    -o Dir::State::Lists="$work/lists" -o Dir::State::Status=/dev/null -o APT::Sandbox::User=)
  "${apt[@]}" update
  (cd "$work/packages" && "${apt[@]}" download libhwy{1,-dev} libfftw3-{double3,dev} libmetis5 \
    lib{suitesparse-dev,suitesparseconfig5,cholmod3,amd2,camd2,colamd2,ccolamd2,ldl2} \
    lib{blas,lapack}{3,-dev} libgfortran5 libcmocka{0,-dev})
  for package in "$work"/packages/*.deb; do dpkg-deb --extract "$package" "$work/arm"; done
}

on_aarch64() {
  [[ -d $work/arm ]] || fetch_arm_libraries
  local lib=$work/arm/usr/lib/aarch64-linux-gnu
  local path=$lib:$lib/blas:$lib/lapack
  cmake "${options[@]}" -DTDBEM_BUILD_{IO,FORTRAN}=OFF -DCMAKE_SYSTEM_NAME=Linux \
    -DCMAKE_SYSTEM_PROCESSOR=aarch64 -DCMAKE_C_COMPILER=aarch64-linux-gnu-gcc \
    -DCMAKE_CXX_COMPILER=aarch64-linux-gnu-g++ -DCMAKE_PREFIX_PATH="$work/arm/usr" \
    -DCMAKE_LIBRARY_PATH="$lib/blas;$lib/lapack" -DCMAKE_EXE_LINKER_FLAGS="-Wl,-rpath-link,$path" \
    -DCMAKE_CROSSCOMPILING_EMULATOR="qemu-aarch64;-L;/usr/aarch64-linux-gnu;-E;LD_LIBRARY_PATH=$path"
  cmake --build "$work/build" --parallel "$jobs" --target unit_tests
  ctest --test-dir "$work/build" --parallel "$jobs" --output-on-failure --label-regex unit \
    --exclude-regex marching  # Under qemu that one would take most of an hour.
}

on_flang() {
  local compiler=${FC:-flang} sources=$root/bindings/fortran test
  local libraries
  libraries=$(realpath "${TDBEM_BUILD_DIR:-$root/build}")/lib
  mkdir -p "$work" && cd "$work"
  "$compiler" -c -I "$sources" "$sources"/modules/tdbem_{types,c_signatures,interop,callbacks}.f90 \
    "$sources"/modules/tdbem_{contexts,meshes,problems,operators,sources,solvers,fields}.f90 \
    "$sources"/modules/tdbem_{decompositions,files,runs}.f90 \
    "$sources/modules/tdbem.F90" "$root/tests/fortran/checks.f90"
  # libtdbem_fortran serves for the FORTRAN 77 subroutines alone, which are C++.
  for test in "$root"/tests/fortran/test_*.f*; do
    "$compiler" -I "$sources" "$test" ./*.o -L "$libraries" -Wl,-rpath,"$libraries" \
      -ltdbem_fortran -ltdbem_io -ltdbem -o program
    ./program
    echo "${test##*/} passed"
  done
}

case ${1:-} in
  conda) on_conda ;;
  aarch64) on_aarch64 ;;
  flang) on_flang ;;
  *)
    sed -n '3,6s/^# //p' "$0" >&2
    exit 2
    ;;
esac
