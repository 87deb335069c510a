// The KPIs' labels in Bahasa Indonesia, by the API's name.

/** @param {string} suffix @param {string} place @param {Record<string, string>} labels */
const within = (suffix, place, labels) =>
  Object.entries(labels).map(([kpi, label]) => [`${kpi}_${suffix}`, `${label}, ${place}`]);

const OF_ZONES = { duty: "Laju kalor", lmtd: "LMTD", u: "U", effectiveness: "Efektivitas" };
const OF_SECTIONS = { u: "U", ntu: "NTU", effectiveness: "Efektivitas", share: "Porsi laju kalor" };

/** @type {Record<string, string>} */
export const KPIS = {
  area: "Luas",
  duty: "Laju kalor",
  heat_balance_error: "Galat neraca kalor",
  hot_flow: "Aliran panas",
  hot_inlet: "Suhu masuk sisi panas",
  hot_outlet: "Suhu keluar sisi panas",
  cold_flow: "Aliran dingin",
  cold_inlet: "Suhu masuk sisi dingin",
  cold_outlet: "Suhu keluar sisi dingin",
  lmtd: "Beda suhu rata-rata logaritmik",
  f_correction: "Faktor koreksi LMTD F",
  ua: "Konduktansi UA",
  u: "Koefisien menyeluruh U",
  u_inside: "U pada luas dalam",
  effectiveness: "Efektivitas",
  ntu: "Satuan perpindahan NTU",
  u_clean: "U tube bersih",
  u_design: "U desain pada kondisi ini",
  cleanliness_factor: "Faktor kebersihan terhadap desain",
  duty_rated: "Laju kalor tube bersih",
  wall_temperature: "Suhu dinding tube",
  fuel_heat: "Kalor bahan bakar",
  excess_air: "Udara berlebih",
  duty_share: "Porsi kalor bahan bakar",
  duty_share_rated: "Porsi kalor bahan bakar, tube bersih",
  dew_point: "Titik embun gas",
  dew_point_margin: "Suhu gas keluar di atas titik embun",
  ttd: "Beda suhu terminal (TTD)",
  dca: "Pendekatan drain cooler (DCA)",
  tr: "Kenaikan suhu",
  back_pressure: "Tekanan balik",
  subcooling: "Subcooling kondensat",
  ttd_rated: "TTD menurut rating",
  dca_rated: "DCA menurut rating",
  back_pressure_rated: "Tekanan balik menurut rating",
  u_surface: "U permukaan kondensasi",
  ...Object.fromEntries([
    ...within("desuperheating", "zona desuperheating", OF_ZONES),
    ...within("condensing", "zona kondensasi", OF_ZONES),
    ...within("subcooling", "zona subcooling", OF_ZONES),
    ...[1, 2, 3, 4].flatMap((number) => within(`section_${number}`, `bagian ${number}`, OF_SECTIONS)),
  ]),
  hot_pressure_drop: "Penurunan tekanan sisi panas",
  hot_pressure_drop_clean: "Penurunan tekanan sisi panas saat bersih",
  hot_pressure_drop_ratio: "Rasio penurunan tekanan sisi panas",
  cold_pressure_drop: "Penurunan tekanan sisi dingin",
  cold_pressure_drop_clean: "Penurunan tekanan sisi dingin saat bersih",
  cold_pressure_drop_ratio: "Rasio penurunan tekanan sisi dingin",
  u_expected: "U harapan",
  ua_expected: "UA harapan",
  ntu_expected: "NTU harapan",
  ttd_expected: "TTD harapan",
  dca_expected: "DCA harapan",
  back_pressure_expected: "Tekanan balik harapan",
  lost_duty: "Laju kalor yang hilang akibat pengotoran",
  cleanliness: "Kebersihan",
  fouling_resistance: "Tahanan pengotoran",
};
