// Whole sentences in Bahasa Indonesia, by their English.

import { DATA } from "./id-data.js";
import { SETUP } from "./id-setup.js";

/** @type {Record<string, string>} */
export const SENTENCES = {
  ...DATA,
  ...SETUP,
  "A step in this instrument is then not read as fouling or as a cleaning.":
    "Lonjakan pada instrumen ini tidak akan dibaca sebagai pengotoran atau pembersihan.",
  "An error of {size} in the TTD is enough.": "Galat {size} pada TTD sudah cukup.",
  "At least one tube must stay open.": "Setidaknya satu tube harus tetap terbuka.",
  "CSV, Excel, ODS or JSON, as the DCS exports it. You see how it was read before anything is stored.":
    "CSV, Excel, ODS, atau JSON, apa adanya dari DCS. Hasil pembacaannya ditampilkan sebelum disimpan.",
  "Change what you want to try, and leave the rest empty. Nothing is stored.":
    "Isi yang ingin dicoba dan kosongkan sisanya. Tidak ada yang disimpan.",
  "Choose a time in the future.": "Pilih waktu yang akan datang.",
  "Cleanliness fell in a step to {value}, against a limit of {limit}.":
    "Kebersihan turun mendadak ke {value}, dengan batas {limit}.",
  "Cleanliness fell to {value}, against a limit of {limit}.": "Kebersihan turun ke {value}, dengan batas {limit}.",
  "Cleanliness needs more in the plant file: {needs}.":
    "Kebersihan memerlukan tambahan dalam berkas pembangkit: {needs}.",
  "Click a point for its worksheet. Drag across a chart to zoom in, and go back to zoom out.":
    "Klik titik untuk membuka lembar hitungnya. Seret pada grafik untuk memperbesar, dan tekan kembali untuk memperkecil.",
  "Corrected data no longer supports this alert.": "Data yang telah dikoreksi tidak lagi mendukung alarm ini.",
  "DCA rose to {value}, where {expected} is expected.": "DCA naik ke {value}, padahal seharusnya {expected}.",
  "Days count from each unit's newest reading.": "Hari dihitung dari pembacaan terbaru tiap unit.",
  "Every point so far is left out. The trends and the worksheet say why.":
    "Semua titik sejauh ini disisihkan. Tren dan lembar hitung menjelaskan alasannya.",
  "Every reading in it is stored already.": "Semua pembacaan di dalamnya sudah tersimpan.",
  "Far from the last reading, {last}.": "Jauh dari pembacaan terakhir, {last}.",
  "Other figures are medians of each day's typical value, from usable points only. Made by Kalor on {time} ({zone}).":
    "Angka lainnya adalah median nilai tipikal harian, hanya dari titik yang layak pakai. Dibuat oleh Kalor pada {time} ({zone}).",
  "From then on, fewer tubes are counted.": "Sejak saat itu, tube yang dihitung berkurang.",
  "From then on, the new tubes are used and a new fouling cycle starts.":
    "Sejak saat itu, tube baru dipakai dan siklus pengotoran baru dimulai.",
  "Give the number of tubes too, or a percentage.": "Isi juga jumlah tube, atau persentasenya.",
  "Give {first} or {second}, not both.": "Isi {first} atau {second}, jangan keduanya.",
  "It becomes active again, and notifications resume.": "Alarm aktif kembali, dan notifikasi dilanjutkan.",
  "It is shown on the charts, and changes nothing.": "Ditampilkan pada grafik, dan tidak mengubah apa pun.",
  "It resolves the fouling alert and starts a new cycle.": "Ini mengakhiri alarm pengotoran dan memulai siklus baru.",
  "Its new readings ({accepted}) are taken out, and those that it corrected ({corrected}) get their earlier values back. To redo it, send the sheet again.":
    "Pembacaan barunya ({accepted}) dikeluarkan, dan yang dikoreksinya ({corrected}) kembali ke nilai semula. Untuk mengulang, kirim lagi logsheet itu.",
  "Kalor cannot be reached.": "Kalor tidak dapat dihubungi.",
  "Kalor cannot reach its database.": "Kalor tidak dapat menghubungi basis datanya.",
  "Kalor is running, but has no readings yet. Start with a log sheet exported from the DCS, or type one round.":
    "Kalor sudah berjalan, tetapi belum ada pembacaan. Mulailah dengan logsheet hasil ekspor DCS, atau ketik satu ronde.",
  "Learning how it runs when clean. Send 30 days of readings, or set a baseline in the plant file.":
    "Sedang mempelajari kinerja saat bersih. Kirim pembacaan 30 hari, atau tetapkan periode acuan dalam berkas pembangkit.",
  "Learning how it runs when clean. Send readings up to {date}.":
    "Sedang mempelajari kinerja saat bersih. Kirim pembacaan sampai {date}.",
  "Much of this sheet is left out.": "Banyak isi logsheet ini tidak terpakai.",
  "Newest point left out: {reasons}.": "Titik terbaru disisihkan: {reasons}.",
  "No KPI changes.": "Tidak ada KPI yang berubah.",
  "No alert has fired yet.": "Belum pernah ada alarm.",
  "No alert is active.": "Tidak ada alarm aktif.",
  "No alert is shelved.": "Tidak ada alarm yang ditunda.",
  "No cleaning or plugging is on record yet.": "Belum ada catatan pembersihan atau penyumbatan tube.",
  "No point could be judged for {days} days: {reason}.":
    "Tidak ada titik yang dapat dinilai selama {days} hari: {reason}.",
  "No point in this range has this KPI. Choose another range or another KPI.":
    "Tidak ada titik dengan KPI ini dalam rentang ini. Pilih rentang atau KPI lain.",
  "No point in this range is left out.": "Tidak ada titik yang disisihkan dalam rentang ini.",
  "No readings yet. Upload a sheet or type a round.": "Belum ada pembacaan. Unggah logsheet atau ketik satu ronde.",
  "No usable point has this KPI yet.": "Belum ada titik layak pakai yang memiliki KPI ini.",
  "No usable readings in this period: {assets}.": "Tidak ada pembacaan layak pakai pada periode ini: {assets}.",
  "No usable readings since the baseline or the last cleaning.":
    "Tidak ada pembacaan layak pakai sejak periode acuan atau pembersihan terakhir.",
  "Nobody is notified of it meanwhile. It comes back by itself.":
    "Selama itu tidak ada notifikasi. Alarm akan aktif kembali dengan sendirinya.",
  "Not judged since {date}. See why its points are left out.":
    "Tidak dinilai sejak {date}. Lihat mengapa titiknya disisihkan.",
  "Nothing has been imported yet.": "Belum ada yang diimpor.",
  "Nothing is on record. Record cleanings, pluggings and calibrations, so that Kalor does not misread them.":
    "Belum ada catatan. Catat pembersihan, penyumbatan tube, dan kalibrasi agar Kalor tidak salah menafsirkannya.",
  "Nothing is stored until you confirm.": "Tidak ada yang disimpan sebelum Anda mengonfirmasi.",
  "Now is the typical value of the last week at each load point.":
    "Sekarang adalah nilai tipikal minggu terakhir pada tiap titik beban.",
  "Only the first {count} are listed.": "Hanya {count} pertama yang ditampilkan.",
  "Outside {low} to {high}. It would be stored as a bad reading.":
    "Di luar {low} hingga {high}. Nilai ini akan disimpan sebagai pembacaan buruk.",
  "Performance moved by {drift} during the baseline period. Choose a steadier one, soon after a cleaning.":
    "Kinerja bergeser {drift} selama periode acuan. Pilih periode yang lebih stabil, segera setelah pembersihan.",
  "Read with care: {reasons}.": "Baca dengan hati-hati: {reasons}.",
  "Readings have stopped coming. No exchanger of this unit is being watched.":
    "Pembacaan berhenti masuk. Tidak ada penukar kalor unit ini yang terpantau.",
  "Remove this event?": "Hapus kejadian ini?",
  "Results and alerts are computed again without it.": "Hasil dan alarm dihitung ulang tanpa kejadian ini.",
  "Say what was found or done. The alert stays active until the data shows that it is over.":
    "Tuliskan temuan atau tindakan. Alarm tetap aktif sampai data menunjukkan bahwa masalahnya selesai.",
  "Signed in as {name} ({role}).": "Masuk sebagai {name} ({role}).",
  "Stored readings that would get another value: {count}. The old values stay on record.":
    "Pembacaan tersimpan yang nilainya akan berubah: {count}. Nilai lama tetap diarsipkan.",
  "Stored: {accepted} new, {corrected} corrected, {bad} bad.":
    "Tersimpan: {accepted} baru, {corrected} dikoreksi, {bad} buruk.",
  "Subcooling rose to {value} from a usual {expected}, and cleanliness fell with it.":
    "Subcooling naik ke {value} dari biasanya {expected}, dan kebersihan ikut turun.",
  "That raises the heat rate by {value}.": "Heat rate naik sebesar {value}.",
  "The baseline is {period}.": "Periode acuannya {period}.",
  "The baseline period had too few usable readings. Record a new baseline.":
    "Pembacaan layak pakai pada periode acuan terlalu sedikit. Catat acuan baru.",
  "The note is empty.": "Catatan masih kosong.",
  "The water takes up {value} where {expected} is usual, and {tag} is the likeliest cause.":
    "Air menyerap {value}, padahal biasanya {expected}, dan {tag} adalah penyebab yang paling mungkin.",
  "The heat balance is out by {value}, and {tag} is the likeliest cause.":
    "Neraca kalor meleset {value}, dan {tag} paling mungkin menjadi penyebabnya.",
  "The plant file has no asset {id}.": "Berkas pembangkit tidak memuat peralatan {id}.",
  "The plant file has no assets. Add a unit and its exchangers to it; kalor init writes an example.":
    "Berkas pembangkit belum memuat peralatan. Tambahkan unit dan penukar kalornya; kalor init membuat contohnya.",
  "The recovery will show once there are readings from after it.":
    "Pemulihan akan tampil setelah ada pembacaan sesudahnya.",
  "There are no usable readings in this period. Choose another.":
    "Tidak ada pembacaan layak pakai pada periode ini. Pilih periode lain.",
  "The disk is full.": "Disk penuh.",
  "The plant file was refused.": "Berkas pembangkit ditolak.",
  "The plant file is waiting for the database.": "Berkas pembangkit menunggu basis data.",
  "Results may be missing or old.": "Hasil mungkin tidak ada atau sudah lama.",
  "Old readings will be deleted.": "Pembacaan lama akan dihapus.",
  "Some history is not being used.": "Sebagian riwayat tidak digunakan.",
  "These readings are impossible: {hotter} is {value} under {colder}.":
    "Pembacaan ini mustahil: {hotter} berada {value} di bawah {colder}.",
  "These are not watched. Open one to follow each step from its readings to its KPIs.":
    "Contoh ini tidak dipantau. Buka salah satu untuk mengikuti tiap langkah dari pembacaan hingga KPI.",
  "Two histories do not agree.": "Dua riwayat tidak sesuai.",
  "Some times may be mistyped.": "Beberapa waktu mungkin salah ketik.",
  "The time zone has changed.": "Zona waktu telah berubah.",
  "Old readings are not being deleted.": "Pembacaan lama tidak dihapus.",
  "Postgres needs attention.": "Postgres perlu diperhatikan.",
  "Later imports sent some of the same readings again, and would lose them too. Undo those as well ({count}), and then send again any sheet that was right.":
    "Impor berikutnya mengirim ulang sebagian pembacaan yang sama, dan akan ikut kehilangannya. Urungkan juga impor itu ({count}), lalu kirim ulang lembar yang benar.",
  "Undo them all": "Urungkan semuanya",
  "Undo only this one": "Urungkan yang ini saja",
  "There are {count} more such troubles.": "Ada {count} masalah serupa lainnya.",
  "There is no such page.": "Halaman ini tidak ada.",
  "These are the newest {count}. The download has them all.": "Ini {count} yang terbaru. Unduhan memuat semuanya.",
  "These readings stay stored, but are left out of trends and alerts.":
    "Pembacaan ini tetap tersimpan, tetapi disisihkan dari tren dan alarm.",
  "There is no heat rate for this period. It needs readings, and a boiler or a turbine in the plant file.":
    "Tidak ada heat rate untuk periode ini. Diperlukan pembacaan, serta boiler atau turbin dalam berkas pembangkit.",
  "This point is left out of trends and alerts: {reasons}.": "Titik ini disisihkan dari tren dan alarm: {reasons}.",
  "Type a number, with no thousands separator.": "Ketik angka tanpa pemisah ribuan.",
  "Type at least one reading.": "Ketik sedikitnya satu pembacaan.",
  "Type each value in its instrument's own unit. Leave out what was not read.":
    "Ketik tiap nilai dalam satuan instrumennya. Kosongkan yang tidak dibaca.",
  "What is clean is learnt again from this time on.": "Kondisi bersih dipelajari ulang mulai saat ini.",
  "What you see is from {time} and is not being updated.": "Tampilan ini berasal dari {time} dan tidak diperbarui.",
  "Whoever runs Kalor makes one with the command kalor token.":
    "Pengelola Kalor membuatnya dengan perintah kalor token.",
  "With prices in the plant file, losses are also given in money, with the cheapest day to clean.":
    "Jika berkas pembangkit memuat harga, kerugian juga ditampilkan dalam uang, beserta hari termurah untuk membersihkan.",
  "Your token can only read. Sign in with one that may send readings.":
    "Token Anda hanya untuk membaca. Masuklah dengan token yang boleh mengirim pembacaan.",
  "{box} cannot be negative.": "{box} tidak boleh negatif.",
  "{box} is too low.": "{box} terlalu rendah.",
  "{box} must be above zero.": "{box} harus lebih dari nol.",
  "{box} takes a whole number of tubes.": "{box} harus berupa jumlah tube yang bulat.",
  "{file} cannot be used. Nothing was stored.": "{file} tidak dapat dipakai. Tidak ada yang disimpan.",
  "{kpi} went above its limit of {limit}, to {value}.": "{kpi} melewati batas atas {limit}, hingga {value}.",
  "{kpi} went below its limit of {limit}, to {value}.": "{kpi} melewati batas bawah {limit}, hingga {value}.",
  "{tags} would look the same.": "Gejala yang sama dapat disebabkan oleh {tags}.",
  "{tag} gives bad or implausible readings, or none.":
    "{tag} memberi pembacaan buruk atau tidak wajar, atau tidak ada pembacaan.",
  "{tag} is stuck at {value}.": "{tag} macet pada {value}.",
  "{tag} less {partner} is {value}, where {expected} is usual.":
    "{tag} dikurangi {partner} adalah {value}, padahal biasanya {expected}.",
  "Cleanliness switches between two levels, and is now {value}.":
    "Kebersihan berpindah-pindah di antara dua tingkat, dan kini {value}.",
  "It passes no heat while its unit runs.": "Tidak memindahkan panas padahal unitnya beroperasi.",
  "Its cleanliness is too uncertain to judge. Check its instruments and its baseline.":
    "Kebersihannya terlalu tidak pasti untuk dinilai. Periksa instrumen dan baseline-nya.",
  "It cannot be judged. Its alert says why.": "Tidak dapat dinilai. Peringatannya menjelaskan sebabnya.",
  "{tag} reads high by {size} ± {margin}. {asset} shows this in {check}.":
    "{tag} terbaca terlalu tinggi sebesar {size} ± {margin}. Pada {asset}, ini terlihat dari {check}.",
  "{tag} reads low by {size} ± {margin}. {asset} shows this in {check}.":
    "{tag} terbaca terlalu rendah sebesar {size} ± {margin}. Pada {asset}, ini terlihat dari {check}.",
  "These values include an instrument's error. The cleanliness does not.":
    "Nilai ini memuat galat sebuah instrumen. Kebersihan sudah dikoreksi.",
};
