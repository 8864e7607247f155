import theme from "vitepress/theme";
// After the theme, so that these rules override its own.
import "./style.css";

export default theme;
