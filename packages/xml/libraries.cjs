// Few programs need these. In this form they load at their first use, and bundlers still find them.
exports.saxes = () => require("saxes");
exports.fourthEdition = () => require("xmlchars/xml/1.0/ed4.js");
