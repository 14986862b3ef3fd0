import type { Config } from "tailwindcss";

/** Each colour is named for its job, and has a light and a dark value. Text pairs meet WCAG AA in both. */
export const palette = {
  canvas: ["#f6f5f1", "#121615"],
  surface: ["#ffffff", "#1b211f"],
  sunken: ["#eeede7", "#272f2c"],
  line: ["#e1dfd7", "#313a37"],
  edge: ["#7f8783", "#77837e"],
  ink: ["#1b2421", "#ecf0ee"],
  muted: ["#56615c", "#a6b2ad"],
  accent: ["#0d6b5d", "#6fd3bd"],
  "on-accent": ["#ffffff", "#072621"],
  "accent-soft": ["#dff0eb", "#183832"],
  danger: ["#b0271f", "#ffa59c"],
  "danger-soft": ["#fcebe8", "#3f201d"],
  warning: ["#7a4e00", "#f2c672"],
  "warning-soft": ["#fcf1d8", "#382d15"],
  success: ["#1f6b35", "#8bd9a0"],
  "success-soft": ["#e3f3e5", "#1a3522"],
  "tint-sky": ["#dce9f7", "#22364b"],
  "tint-plum": ["#ece1f4", "#3a2c49"],
  "tint-clay": ["#f7e2d5", "#472f22"],
  "tint-moss": ["#e5edd0", "#303a1d"],
} as const;

const colors = Object.fromEntries(
  Object.entries(palette).map(([name, [light, dark]]) => [name, `light-dark(${light}, ${dark})`]),
);

export default {
  content: ["./app/**/*.tsx", "./components/**/*.{ts,tsx}"],
  theme: {
    extend: {
      colors,
      fontFamily: { sans: ["system-ui", "-apple-system", "Segoe UI", "Roboto", "Noto Sans", "sans-serif"] },
      borderRadius: { control: "0.75rem", card: "1.125rem" },
      boxShadow: { card: "0 1px 2px rgb(20 30 25 / 0.05)", float: "0 12px 36px rgb(10 20 15 / 0.2)" },
    },
  },
} satisfies Config;
