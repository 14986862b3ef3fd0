"use client";

export function ActingSwitcher() {
  return null;
}
