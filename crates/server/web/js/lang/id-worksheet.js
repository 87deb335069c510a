// A worksheet's headings in Bahasa Indonesia, by the daemon's English.

/** @type {Record<string, string>} */
export const HEADINGS = {
  "Against the baseline": "Terhadap acuan",
  "Against the design": "Terhadap desain",
  "All zones": "Semua zona",
  "Clean-tube rating": "Rating tube bersih",
  Combustion: "Pembakaran",
  "Condensing surface": "Permukaan kondensasi",
  "Dew point": "Titik embun",
  "Heat balance": "Neraca kalor",
  Inputs: "Masukan",
  "Measured performance": "Kinerja terukur",
  "Pressure drop in the tubes": "Penurunan tekanan dalam tube",
  "Pressure drop": "Penurunan tekanan",
  Properties: "Sifat fluida",
  Readings: "Pembacaan",
  "Share of the fuel": "Porsi bahan bakar",
  "Steam side": "Sisi uap",
  "Tube wall": "Dinding tube",
  "Desuperheating zone": "Zona desuperheating",
  "Desuperheating zone, clean": "Zona desuperheating, bersih",
  "Condensing zone": "Zona kondensasi",
  "Condensing zone, clean": "Zona kondensasi, bersih",
  "Subcooling zone": "Zona subcooling",
  "Subcooling zone, clean": "Zona subcooling, bersih",
};
