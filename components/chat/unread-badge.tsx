"use client";

export function UnreadBadge() {
  return null;
}
