# Starts a throwaway PostgreSQL on loopback, names it in INDIGO_POSTGRES_URL, and removes it when the shell exits.
pg_bin=$(printf '%s\n' /usr/lib/postgresql/*/bin | sort -V | tail -n 1)
pg_dir=$(mktemp -d)
pg_port=$(node -e 'const s = net.createServer().listen(0, "127.0.0.1", () => { console.log(`${s.address().port}`); s.close(); })')
as_postgres() { (cd / && runuser -u postgres -- "$@"); }

chown postgres "$pg_dir"
as_postgres "$pg_bin/initdb" --auth trust --no-sync --encoding UTF8 -D "$pg_dir/data" >/dev/null
trap 'as_postgres "$pg_bin/pg_ctl" -s -D "$pg_dir/data" -m immediate stop; rm -rf "$pg_dir"' EXIT
as_postgres "$pg_bin/pg_ctl" -s -w -D "$pg_dir/data" -l "$pg_dir/log" -o "-h 127.0.0.1 -p $pg_port -k $pg_dir -c max_prepared_transactions=100" start
export INDIGO_POSTGRES_URL="postgres://postgres@127.0.0.1:$pg_port/postgres"
