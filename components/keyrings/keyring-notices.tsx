"use client";

export function KeyringNotices() {
  return null;
}
