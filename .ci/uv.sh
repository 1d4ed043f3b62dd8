# Sourced by the scripts beside it. Gives them a scratch folder, and uv with the index that pip is set to use.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

if ! command -v uv >/dev/null; then
  python3 -m venv "$scratch/uv"
  "$scratch/uv/bin/pip" install -q uv
  PATH="$PATH:$scratch/uv/bin"
fi

pip_setting() { python3 -m pip config list | sed -n "s/^.*\.$1='\(.*\)'$/\1/p" | head -n1; }
index=$(pip_setting index-url)
certificates=$(pip_setting cert)
[ -z "$index" ] || export UV_DEFAULT_INDEX=${UV_DEFAULT_INDEX:-$index}
[ -z "$certificates" ] || export SSL_CERT_FILE=${SSL_CERT_FILE:-$certificates}
export UV_PYTHON_DOWNLOADS=never
