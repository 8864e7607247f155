#!/usr/bin/env bash
# Runs a throwaway RabbitMQ in the foreground, with its three listeners on loopback.
# Usage: rabbitmq.sh FOLDER AMQP_PORT EPMD_PORT CLUSTER_PORT. Run it again with the same folder for a restart.
# With further arguments, it runs rabbitmqctl on that broker. RABBITMQ_PREFIX names a conda environment to run in place of
# Debian's package.
set -eu
export HOME=$1 RABBITMQ_NODE_PORT=$2 ERL_EPMD_PORT=$3 RABBITMQ_DIST_PORT=$4
export RABBITMQ_NODENAME=indigo@localhost RABBITMQ_NODE_IP_ADDRESS=127.0.0.1 ERL_EPMD_ADDRESS=127.0.0.1
export RABBITMQ_MNESIA_BASE=$1/data RABBITMQ_LOG_BASE=$1/log RABBITMQ_PID_FILE=$1/pid
export RABBITMQ_CONFIG_FILE=$1/rabbitmq.conf RABBITMQ_CONF_ENV_FILE=$1/env RABBITMQ_ENABLED_PLUGINS_FILE=$1/plugins
export RABBITMQ_ADVANCED_CONFIG_FILE=$1/advanced.config
export RABBITMQ_SERVER_ADDITIONAL_ERL_ARGS="-start_epmd false -kernel inet_dist_use_interface {127,0,0,1} +sbwt none +sbwtdcpu none +sbwtdio none"
bin=/usr/lib/rabbitmq/bin
if [ -n "${RABBITMQ_PREFIX-}" ]; then bin=$RABBITMQ_PREFIX/lib/rabbitmq/sbin PATH=$RABBITMQ_PREFIX/bin:$PATH; fi
cd "$1"
if [ $# -gt 4 ]; then
  RABBITMQ_CTL_ERL_ARGS="-start_epmd false -kernel inet_dist_use_interface {127,0,0,1}" exec "$bin/rabbitmqctl" "${@:5}"
fi
touch rabbitmq.conf
epmd -address 127.0.0.1 -port "$3" &
epmd=$!
# Without an answer here, the broker would start an epmd of its own, which would outlive it.
for _ in $(seq 100); do epmd -port "$3" -names >/dev/null 2>&1 && break || sleep 0.1; done
"$bin/rabbitmq-server" >out 2>&1 &
server=$!
trap 'kill $epmd $server $(cat pid) 2>/dev/null; wait' EXIT
wait $server
