"use client";

export function AdminNotices() {
  return null;
}
