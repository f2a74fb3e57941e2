// Editing the subscribers and the site.

export const ADMIN = {
  "subscriber.new": ["New subscriber", "Новый абонент", "Neuer Teilnehmer", "Nouvel abonné"],
  "subscriber.edit": [
    "Edit {number}", "Изменить {number}", "{number} bearbeiten", "Modifier {number}",
  ],
  "subscriber.mdc": ["MDC unit", "Номер MDC", "MDC-Kennung", "Identifiant MDC"],
  "subscriber.channels.hint": [
    "With none, a call goes out on the desk’s selected channels.",
    "Если не выбрано ни одного, вызов идёт по каналам, выбранным на пульте.",
    "Ohne Auswahl geht ein Ruf über die am Pult gewählten Kanäle.",
    "Sans canal, l’appel part sur les canaux sélectionnés au pupitre.",
  ],
  "subscriber.saved": [
    "Subscriber {number} is saved", "Абонент {number} сохранён",
    "Teilnehmer {number} ist gespeichert", "L’abonné {number} est enregistré",
  ],
  "subscriber.removed": [
    "Subscriber {number} is removed", "Абонент {number} удалён", "Teilnehmer {number} ist entfernt",
    "L’abonné {number} est supprimé",
  ],
  "subscriber.question": [
    "Remove subscriber {number}?", "Удалить абонента {number}?", "Teilnehmer {number} entfernen?",
    "Supprimer l’abonné {number} ?",
  ],
  "subscriber.unsaved": [
    "Save or cancel the open subscriber first", "Сначала сохраните или отмените правку",
    "Erst den offenen Teilnehmer speichern oder abbrechen",
    "Enregistrez ou annulez d’abord la fiche ouverte",
  ],
  "subscriber.conflict": [
    "Somebody has meanwhile changed this to: {now}. Do it again to replace that.",
    "Запись уже изменили на: {now}. Повторите, чтобы заменить её.",
    "Inzwischen geändert zu: {now}. Zum Ersetzen wiederholen.",
    "Quelqu’un l’a modifié entre-temps : {now}. Recommencez pour le remplacer.",
  ],
  "site.text": [
    "The site, as YAML", "Объект в формате YAML", "Die Anlage als YAML", "Le site, en YAML",
  ],
  "site.draft": ["Not applied", "Не применено", "Nicht übernommen", "Non appliqué"],
  "site.discard": ["Discard", "Отбросить", "Verwerfen", "Abandonner"],
  "site.discard.question": [
    "Discard your edit?", "Отбросить правку?", "Änderungen verwerfen?",
    "Abandonner vos modifications ?",
  ],
  "site.check": [
    "Check and compare", "Проверить и сравнить", "Prüfen und vergleichen", "Vérifier et comparer",
  ],
  "site.changes": ["Changes", "Изменения", "Änderungen", "Modifications"],
  "site.revisions": ["Revisions", "Версии", "Revisionen", "Révisions"],
  "site.unchecked": [
    "Edit, then check", "Измените и проверьте", "Bearbeiten, dann prüfen",
    "Modifiez, puis vérifiez",
  ],
  "site.unchecked.detail": [
    "You see every change before it is applied. Your edit stays in this browser until then.",
    "Перед применением вы увидите все изменения. До тех пор правка хранится в этом браузере.",
    "Vor dem Übernehmen sehen Sie jede Änderung. Bis dahin bleibt der Entwurf in diesem Browser.",
    "Vous voyez tout avant d’appliquer. D’ici là, le brouillon reste dans ce navigateur.",
  ],
  "site.valid": ["The site is valid", "Ошибок нет", "Die Anlage ist gültig", "Le site est valide"],
  "site.errors": ["Errors: {count}", "Ошибок: {count}", "Fehler: {count}", "Erreurs : {count}"],
  "site.line": ["Line {line}", "Строка {line}", "Zeile {line}", "Ligne {line}"],
  "site.same": [
    "Nothing differs from the current site.", "Отличий от текущей версии нет.",
    "Kein Unterschied zur aktuellen Anlage.", "Aucune différence avec le site actuel.",
  ],
  "site.comment": [
    "Why, for the history", "Причина (для истории)", "Grund, für den Verlauf",
    "Motif, pour l’historique",
  ],
  "site.apply": ["Apply", "Применить", "Übernehmen", "Appliquer"],
  "site.applied": [
    "The site is now at revision {number}", "Действует версия {number}",
    "Die Anlage hat jetzt Revision {number}", "Le site est à la révision {number}",
  ],
  "site.overtaken": [
    "The site has changed since you began. Applying your text undoes that: compare first.",
    "Объект изменили после начала вашей правки. Ваш текст отменит эти изменения: сначала сравните.",
    "Die Anlage wurde inzwischen geändert. Ihr Text macht das rückgängig: erst vergleichen.",
    "Le site a changé entre-temps. Votre texte annulerait ce changement : comparez d’abord.",
  ],
  "site.current": ["Current", "Текущая", "Aktuell", "Actuelle"],
  "site.noComment": ["No comment", "Без комментария", "Ohne Kommentar", "Sans commentaire"],
  "site.rollBack": ["Roll back", "Откатить", "Zurücksetzen", "Restaurer"],
  "site.rollBack.hint": [
    "What rolling back would change, subscribers included:",
    "Что изменит откат, включая абонентов:", "Was das Zurücksetzen ändert, samt Teilnehmern:",
    "Effet de la restauration, abonnés compris :",
  ],
  "site.rollBack.question": [
    "Go back to revision {number}?", "Вернуться к версии {number}?", "Zurück zu Revision {number}?",
    "Revenir à la révision {number} ?",
  ],
} as const;
