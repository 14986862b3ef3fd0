import type { MetadataRoute } from "next";
import { english } from "@/messages/english";
import { palette } from "@/tailwind.config";

export default function manifest(): MetadataRoute.Manifest {
  const { product } = english.common.common;
  return {
    id: "/",
    name: product,
    short_name: product,
    start_url: "/chat",
    scope: "/",
    display: "standalone",
    background_color: palette.canvas[0],
    theme_color: palette.surface[0],
    icons: [
      { src: "/icon-192.png", sizes: "192x192", type: "image/png" },
      { src: "/icon-512.png", sizes: "512x512", type: "image/png" },
      { src: "/icon-512.png", sizes: "512x512", type: "image/png", purpose: "maskable" },
    ],
  };
}
