export const BROKER = process.env.INDIGO_RABBITMQ_URL ?? "";
export const RABBITMQ = {
  name: "RabbitMQ",
  probe: ["test", "-n", BROKER],
  install: "apt-get install rabbitmq-server, and then in bash: source .ci/broker.sh",
};
