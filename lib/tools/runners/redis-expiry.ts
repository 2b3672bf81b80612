// BullMQ keeps its keys for ever, and makes a list afresh whenever it has been empty. A command sent after one of its
// scripts may never arrive, so each script is made to set the expiry itself, in the same atomic step.

/** How long Redis keeps a key that no study renews. */
export const KEPT_SECONDS = 3600;

/** The same Lua script, except that every key that it declares or uses is left with an expiry. */
export function expiring(script: string): string {
  return `local used, call = {}, redis.call
    for _, key in ipairs(KEYS) do used[key] = true end
    local redis = setmetatable({}, { __index = redis })
    function redis.call(command, key, ...)
      used[key] = true
      return call(command, key, ...)
    end
    local reply = (function() ${script}
    end)()
    for key in pairs(used) do
      if call('TTL', key) == -1 then call('EXPIRE', key, ${KEPT_SECONDS}) end
    end
    return reply`;
}
