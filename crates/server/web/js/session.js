// Who is signed in, and what they may do. The daemon decides; this only spares people forms that it would refuse.

import { address, request } from "./api.js";

/** @type {Session} */
export const session = { name: "", role: "read", open: false };

export async function loadSession() {
  Object.assign(session, await request(address(["session"])));
}

export const mayOperate = () => ["operate", "admin"].includes(session.role);
