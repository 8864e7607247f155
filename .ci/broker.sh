# Starts a throwaway RabbitMQ on loopback, names it in INDIGO_RABBITMQ_URL, and removes it when the shell exits.
mq_dir=$(mktemp -d)
read -r mq_port mq_others < <(node -e '
  const servers = [1, 2, 3].map(() => net.createServer().listen(0, "127.0.0.1"));
  setTimeout(() => { console.log(servers.map((server) => server.address().port).join(" ")); process.exit(); }, 100)')
"$(dirname "${BASH_SOURCE[0]}")/rabbitmq.sh" "$mq_dir" "$mq_port" $mq_others &
mq_pid=$!

# An earlier script may have something to remove too.
trap_command() { echo "${3-}"; }
trap "kill $mq_pid; wait $mq_pid || true; rm -rf '$mq_dir'; $(eval "trap_command $(trap -p EXIT)")" EXIT
for _ in $(seq 240); do grep -qs 'completed with' "$mq_dir/out" && break || sleep 0.5; done
grep -q 'completed with' "$mq_dir/out" || { cat "$mq_dir/out"; false; }
export INDIGO_RABBITMQ_URL="net.amqp://127.0.0.1:$mq_port"
