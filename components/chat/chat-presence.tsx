"use client";

export function ChatPresence() {
  return null;
}
