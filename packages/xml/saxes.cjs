// Few documents need saxes. In this form it loads at its first use, and bundlers still find it.
exports.saxes = () => require("saxes");
