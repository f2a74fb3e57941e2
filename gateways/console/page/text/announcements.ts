// Announcements and scenarios, and their events.

export const ANNOUNCEMENTS = {
  announcements: ["Announcements", "Оповещение", "Durchsagen", "Annonces"],
  "group.announcements": ["Announcements", "Оповещение", "Durchsagen", "Annonces"],
  "event.ANNOUNCEMENT_WARNING": [
    "Countdown began", "Начат отсчёт", "Vorwarnung", "Compte à rebours",
  ],
  "event.ANNOUNCEMENT_STARTED": [
    "Announcement began", "Оповещение начато", "Durchsage begonnen", "Annonce lancée",
  ],
  "event.ANNOUNCEMENT_DEFERRED": [
    "Announcement deferred", "Оповещение отложено", "Durchsage aufgeschoben", "Annonce différée",
  ],
  "event.ANNOUNCEMENT_ENDED": [
    "Announcement ended", "Оповещение окончено", "Durchsage beendet", "Annonce terminée",
  ],
  "event.FAULTS_SILENCED": [
    "Faults silenced", "Звук сбоев отключён", "Störungston abgestellt", "Signal de panne coupé",
  ],
  "reason.KIND_UNSPECIFIED": ["Announcement", "Оповещение", "Durchsage", "Annonce"],
  "reason.SCENARIO": ["Evacuation", "Эвакуация", "Räumung", "Évacuation"],
  "reason.FIRE": ["Fire message", "Сообщение о пожаре", "Branddurchsage", "Message incendie"],
  "reason.CIVIL_DEFENCE": [
    "Civil defence", "Гражданская оборона", "Zivilschutz", "Protection civile",
  ],
  "reason.BELL": ["Bell", "Звонок", "Gong", "Sonnerie"],
  "reason.TEST": ["Test", "Проверка", "Test", "Essai"],
  "reason.REHEARSAL": ["Rehearsal", "Тренировка", "Übung", "Exercice"],
  "reason.STOPPED": ["Stopped", "Остановлено", "Gestoppt", "Arrêtée"],
  "reason.CONTACT_OPENED": [
    "The contact opened", "Контакт разомкнулся", "Der Kontakt hat geöffnet",
    "Le contact s’est ouvert",
  ],
  "reason.PLAYED": ["Played", "Воспроизведено", "Abgespielt", "Diffusée"],
  "reason.EXPIRED": [
    "Not played in time", "Не воспроизведено вовремя", "Nicht rechtzeitig abgespielt",
    "Non diffusée à temps",
  ],
} as const;
