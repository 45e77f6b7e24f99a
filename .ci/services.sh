# A PostgreSQL and a Redis of this run's own, on free loopback ports. Both end with the run.

SCRATCH=$(mktemp -d)
chmod 755 "$SCRATCH"

as_root() { if ((EUID == 0)); then "$@"; else sudo "$@"; fi; }
# PostgreSQL refuses to run as root.
as_database() { if ((EUID == 0)); then (cd / && runuser -u postgres -- "$@"); else "$@"; fi; }
free_port() { python3 -c 'import socket; print(socket.create_server(("127.0.0.1", 0)).getsockname()[1])'; }

install_system_packages() {
  local package missing=()
  for package in make git curl chromium postgresql redis-server libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0; do
    dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
  done
  python3 -c 'import ensurepip' 2>/dev/null || missing+=(python3-venv)
  if ((${#missing[@]})); then
    as_root apt-get update -qq
    as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq "${missing[@]}" >/dev/null
  fi
}

start_services() {
  local postgres_port redis_port
  postgres_port=$(free_port)
  POSTGRES_BIN=$(find /usr/lib/postgresql -maxdepth 2 -name bin | sort -V | tail -n 1)
  mkdir "$SCRATCH/postgres"
  if ((EUID == 0)); then chown postgres "$SCRATCH/postgres"; fi
  as_database "$POSTGRES_BIN/initdb" -D "$SCRATCH/postgres" -U postgres -A trust -E UTF8 --locale C.UTF-8 >/dev/null
  as_database "$POSTGRES_BIN/pg_ctl" -D "$SCRATCH/postgres" -l "$SCRATCH/postgres/log" -w start \
    -o "-p $postgres_port -h 127.0.0.1 -k '' -c fsync=off -c synchronous_commit=off -c full_page_writes=off" >/dev/null
  CI_POSTGRES=postgres://postgres@127.0.0.1:$postgres_port

  redis_port=$(free_port)
  redis-server --bind 127.0.0.1 --port "$redis_port" --save '' --dir "$SCRATCH" >/dev/null &
  CI_REDIS=redis://127.0.0.1:$redis_port
}

# with_services N COMMAND…: steps that run side by side must share no database and no queue.
with_services() {
  "$POSTGRES_BIN/psql" -Xq "$CI_POSTGRES/postgres" -c "CREATE DATABASE step_$1"
  DATABASE_URL=$CI_POSTGRES/step_$1 REDIS_URL=$CI_REDIS/$1 exec "${@:2}"
}

stop_services() {
  jobs -pr | xargs -r kill || true # Redis, and any step that was interrupted
  if [[ -f $SCRATCH/postgres/postmaster.pid ]]; then
    as_database "$POSTGRES_BIN/pg_ctl" -D "$SCRATCH/postgres" -m immediate stop >/dev/null || true
  fi
  rm -rf "$SCRATCH"
}
trap stop_services EXIT
