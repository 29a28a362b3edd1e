#!/usr/bin/env bash
# Makes the geometry of a worked example, computes its response and draws it.
# usage: worked.sh sonar|fish|loudspeaker|head|room|housing [BUILD_FOLDER]
set -euo pipefail

here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
build=${2:-${here%/docs/examples}/build}
out=$build/${1:-}
mesh=$out/mesh.obj
points=$out/points.csv

case ${1:-} in
  sonar)
    job=(response "$mesh" --speed 1477.3 --boundary hard --band "10000,80000"
      --plane-wave "0,-1,0" --backscatter --far-field "$points")
    ;;
  fish)
    job=(response "$mesh" --speed 1477.3 --fluid-density 1026.8 --fluid "flesh=1070,1570"
      --fluid "bladder=1.24,345" --band "5000,40000" --frequencies log:100
      --plane-waves "circle:xz,90" --backscatter --accuracy 10%)
    ;;
  loudspeaker)
    job=(response "$mesh" --driver "cone=$here/woofer.txt" --box cone=0.008
      --axis "1,0,0" --up "0,0,1" --band "30,5000")
    ;;
  head)
    job=(hrtf "$mesh" --speed 343 --band "200,5000" --probes "$points"
      --left "ball:0,0.075,0,0.008" --right "ball:0,-0.075,0,0.008")
    ;;
  room)
    job=(response "$mesh" --speed 343 --inside --band "22,150" --boundary admittance:0.02
      --admittance ceiling=0.06 --point-source "0.6,0.7,1.1" --probes "$points")
    ;;
  housing)
    job=(response "$out/housing.frd" --modes "$out/housing.frd" --speed 343 --fluid-density 1.2
      --band "200,1200" --power)
    ;;
  *)
    sed -n 's/^# usage/usage/p' "$0" >&2
    exit 2
    ;;
esac

"$here/geometry.py" "$1" "$out"
if [[ $1 == housing ]]; then
  cp "$here/housing.inp" "$out"
  (cd "$out" && ccx -i housing >ccx.log)
fi
"$build/bin/tdbem" "${job[@]}" --out "$out" --overwrite
"$build/bin/tdbem-plot" "$out"
