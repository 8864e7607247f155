// In this form OpenTelemetry's API loads at its first use, and bundlers still find it.
let loaded;
exports.otel = () => (loaded ??= require("@opentelemetry/api"));
