/**
 * Microsoft's index of each time zone that customization knows, by the zone whose rules Windows gives it.
 * Of those that keep the same time, the most general comes first.
 */
// prettier-ignore
const INDEXES: Readonly<Record<string, number>> = {
  "Etc/GMT+12": 0, "Pacific/Honolulu": 2, "America/Anchorage": 3, "America/Los_Angeles": 4, "America/Denver": 10,
  "America/Phoenix": 15, "America/Chicago": 20, "America/Guatemala": 33, "America/Regina": 25, "America/New_York": 35,
  "America/Bogota": 45, "America/Halifax": 50, "America/La_Paz": 55, "America/Santiago": 56, "America/St_Johns": 60,
  "America/Cayenne": 70, "America/Sao_Paulo": 65, "America/Nuuk": 73, "Atlantic/Azores": 80, "Atlantic/Cape_Verde": 83,
  "Europe/London": 85, "Atlantic/Reykjavik": 90, "Europe/Berlin": 110, "Europe/Budapest": 95, "Europe/Warsaw": 100,
  "Europe/Paris": 105, "Africa/Lagos": 113, "Europe/Helsinki": 125, "Europe/Bucharest": 130, "Africa/Cairo": 120,
  "Asia/Jerusalem": 135, "Africa/Johannesburg": 140, "Asia/Riyadh": 150, "Europe/Moscow": 145, "Africa/Nairobi": 155,
  "Asia/Baghdad": 158, "Asia/Tehran": 160, "Asia/Dubai": 165, "Asia/Kabul": 175, "Asia/Tashkent": 185,
  "Asia/Yekaterinburg": 180, "Asia/Kolkata": 190, "Asia/Kathmandu": 193, "Asia/Bishkek": 195, "Asia/Colombo": 200,
  "Asia/Yangon": 203, "Asia/Bangkok": 205, "Asia/Shanghai": 210, "Asia/Singapore": 215, "Asia/Taipei": 220,
  "Australia/Perth": 225, "Asia/Tokyo": 235, "Asia/Seoul": 230, "Australia/Darwin": 245, "Australia/Adelaide": 250,
  "Australia/Sydney": 255, "Australia/Hobart": 265, "Pacific/Port_Moresby": 275, "Australia/Brisbane": 260,
  "Pacific/Guadalcanal": 280, "Pacific/Fiji": 285, "Pacific/Auckland": 290, "Pacific/Tongatapu": 300,
};

/** A fixed year, since synthesis reads no clock. */
const DAYS = Array.from({ length: 365 }, (_, day) => Date.UTC(2025, 0, 1 + day, 12));

const found = new Map<string, number | undefined>(Object.entries(INDEXES));

/** The index of this zone, or of one whose clocks agree with it all year. */
export function timeZoneIndex(zone: string): number | undefined {
  if (!found.has(zone)) {
    const own = clockIn(zone);
    const alike = Object.entries(INDEXES).find(([other]) => {
      const clock = clockIn(other);
      return DAYS.every((day) => clock.format(day) === own.format(day));
    });
    found.set(zone, alike?.[1]);
  }
  return found.get(zone);
}

function clockIn(timeZone: string): Intl.DateTimeFormat {
  return new Intl.DateTimeFormat("en", { timeZone, day: "numeric", hour: "numeric", minute: "numeric" });
}
