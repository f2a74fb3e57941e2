// Announcements and scenarios, and their events.

export const ANNOUNCEMENTS = {
  announcements: ["Announcements", "Оповещение", "Durchsagen", "Annonces"],
  areas: ["Areas", "Участки", "Bereiche", "Secteurs"],
  loudspeakers: ["Loudspeakers", "Громкоговорители", "Lautsprecher", "Haut-parleurs"],
  scenarios: ["Scenarios", "Сценарии", "Szenarien", "Scénarios"],
  messages: ["Messages", "Сообщения", "Ansagen", "Messages"],
  message: ["Message", "Сообщение", "Ansage", "Message"],
  running: ["Running", "Выполняется", "Laufend", "En cours"],
  "running.none": ["Nothing", "Ничего", "Nichts", "Rien"],
  "target.group": ["Group", "Группа", "Gruppe", "Groupe"],
  "target.area": ["Area", "Участок", "Bereich", "Secteur"],
  "target.line": ["Line", "Линия", "Linie", "Ligne"],
  "target.playing": ["Plays", "Звучит", "Spielt", "Diffuse"],
  "lines.count": ["Lines: {count}", "Линий: {count}", "Linien: {count}", "Lignes : {count}"],
  "line.joined": ["joined", "объединена", "gekoppelt", "couplée"],
  "line.elsewhere": [
    "Not on this desk", "Не на этом пульте", "Nicht an diesem Pult", "Pas sur ce pupitre",
  ],
  "line.delay": [
    "silent until its turn", "тишина до своей очереди", "still bis zum Einsatz",
    "muette jusqu’à son tour",
  ],
  "line.listen": ["Listen to {name}", "Прослушать: {name}", "{name} anhören", "Écouter {name}"],
  "use.LINE_USE_UNSPECIFIED": ["Silent", "Тишина", "Still", "Silence"],
  "use.LINE_USE_LOCAL_MICROPHONE": [
    "Local microphone", "Местный микрофон", "Örtliches Mikrofon", "Microphone local",
  ],
  "use.LINE_USE_MICROPHONE": ["Microphone", "Микрофон", "Mikrofon", "Microphone"],
  "use.LINE_USE_SCENARIO": ["Evacuation", "Эвакуация", "Räumung", "Évacuation"],
  "use.LINE_USE_AREA_FIRE": [
    "Fire message", "Сообщение о пожаре", "Branddurchsage", "Message incendie",
  ],
  "use.LINE_USE_LINE_FIRE": [
    "Fire message", "Сообщение о пожаре", "Branddurchsage", "Message incendie",
  ],
  "use.LINE_USE_CIVIL_DEFENCE": [
    "Civil defence", "Гражданская оборона", "Zivilschutz", "Protection civile",
  ],
  "use.LINE_USE_REHEARSAL": ["Rehearsal", "Тренировка", "Übung", "Exercice"],
  "use.LINE_USE_BELL": ["Bell", "Звонок", "Gong", "Sonnerie"],
  "use.LINE_USE_MUSIC": ["Music", "Музыка", "Musik", "Musique"],
  "use.LINE_USE_TEST": ["Test", "Проверка", "Test", "Essai"],
  "page.hold": ["Hold to page", "Держите: объявление", "Halten: Durchsage", "Maintenir : annonce"],
  "composer.choose": [
    "Tick the groups, areas or lines to address.", "Отметьте группы, участки или линии.",
    "Wählen Sie Gruppen, Bereiche oder Linien.", "Cochez des groupes, des secteurs ou des lignes.",
  ],
  "composer.to": ["To: {targets}", "Куда: {targets}", "An: {targets}", "Vers : {targets}"],
  "composer.kind": [
    "Kind of announcement", "Вид оповещения", "Art der Durchsage", "Type d’annonce",
  ],
  "composer.message": [
    "Choose a message", "Выберите сообщение", "Ansage wählen", "Choisir un message",
  ],
  "composer.question": [
    "Play “{message}” until it is stopped?", "Передавать «{message}» до остановки?",
    "„{message}“ bis zum Stopp abspielen?", "Diffuser « {message} » jusqu’à l’arrêt ?",
  ],
  "announcement.start": ["Start", "Пуск", "Starten", "Lancer"],
  "announcement.stop": ["Stop", "Стоп", "Stoppen", "Arrêter"],
  "announcement.stop.question": [
    "Stop it on all its lines?", "Остановить на всех линиях?", "Auf allen Linien stoppen?",
    "L’arrêter sur toutes ses lignes ?",
  ],
  "announcement.defer": ["Defer again", "Отложить ещё", "Weiter aufschieben", "Différer encore"],
  "announcement.STATE_UNSPECIFIED": ["Unknown", "Неизвестно", "Unbekannt", "Inconnu"],
  "announcement.WARNING": [
    "Starts in {time}", "Начнётся через {time}", "Beginnt in {time}", "Débute dans {time}",
  ],
  "announcement.PLAYING": [
    "Playing for {time}", "Идёт {time}", "Läuft seit {time}", "Depuis {time}",
  ],
  "announcement.DEFERRED": [
    "Deferred, {time} left", "Отложено, осталось {time}", "Aufgeschoben, noch {time}",
    "Différée, encore {time}",
  ],
  "announcement.ENDED": ["Ended", "Окончено", "Beendet", "Terminée"],
  "countdown.unless": [
    "It starts unless it is cancelled", "Начнётся, если не отменить",
    "Beginnt, wenn niemand abbricht", "Débute sauf annulation",
  ],
  "countdown.cancel": ["Cancel", "Отменить", "Abbrechen", "Annuler"],
  "scenarios.none": [
    "The site has no scenarios", "На объекте нет сценариев", "Die Anlage hat keine Szenarien",
    "Le site n’a aucun scénario",
  ],
  "scenario.start": ["Evacuate", "Эвакуировать", "Räumen", "Évacuer"],
  "scenario.start.question": [
    "Start “{name}” now? This is no rehearsal.", "Запустить «{name}»? Это не тренировка.",
    "„{name}“ jetzt starten? Das ist keine Übung.", "Lancer « {name} » ? Ce n’est pas un exercice.",
  ],
  "scenario.rehearse": ["Rehearse", "Тренировка", "Üben", "Exercice"],
  "scenario.rehearse.question": [
    "The loudspeakers will play the real messages.", "Прозвучат настоящие сообщения.",
    "Die Lautsprecher spielen die echten Ansagen.", "Les vrais messages seront diffusés.",
  ],
  "scenario.speed": ["Speed", "Скорость", "Tempo", "Vitesse"],
  "timeline.delay": ["Silence", "Тишина", "Stille", "Silence"],
  "timeline.again": ["Repeats", "Повтор", "Von vorn", "Reprise"],
  "timeline.from": ["from {time}", "с {time}", "ab {time}", "dès {time}"],
  "signal.SIREN": ["Siren", "Сирена", "Sirene", "Sirène"],
  "signal.BELL_1": ["Gong, one stroke", "Гонг, один удар", "Einklang-Gong", "Gong, un coup"],
  "signal.BELL_2": ["Gong, two strokes", "Гонг, два удара", "Zweiklang-Gong", "Gong, deux coups"],
  "signal.BELL_3": [
    "Gong, three strokes", "Гонг, три удара", "Dreiklang-Gong", "Gong, trois coups",
  ],
  "signal.BELL_4": ["Electric bell", "Электрический звонок", "Klingel", "Sonnerie électrique"],
  "messages.unread": [
    "The recordings cannot be read.", "Не удалось прочитать записи.",
    "Die Aufnahmen lassen sich nicht lesen.", "Les enregistrements sont illisibles.",
  ],
  "message.id": ["Id", "Идентификатор", "Kennung", "Identifiant"],
  "message.text": [
    "Text, spoken if there is no recording", "Текст, который звучит, если нет записи",
    "Text, der ohne Aufnahme gesprochen wird", "Texte, lu en l’absence d’enregistrement",
  ],
  "message.voice": ["Voice", "Голос", "Stimme", "Voix"],
  "message.recording": ["Recording", "Запись", "Aufnahme", "Enregistré"],
  "message.spoken": ["Spoken text", "Синтез речи", "Sprachausgabe", "Texte lu"],
  "message.signal": ["Built-in sound", "Встроенный звук", "Eingebauter Ton", "Son intégré"],
  "message.missing": ["Missing", "Отсутствует", "Fehlt", "Manquant"],
  "message.unlisted": [
    "Not in the site, so nothing plays it", "Нет в настройках объекта, поэтому не звучит",
    "Nicht in der Anlage, wird also nie gespielt", "Absent du site, donc jamais diffusé",
  ],
  "message.formats": [
    "MP3, WAV, FLAC or Ogg. It is stored at once.", "MP3, WAV, FLAC или Ogg. Сохраняется сразу.",
    "MP3, WAV, FLAC oder Ogg. Wird sofort gespeichert.",
    "MP3, WAV, FLAC ou Ogg. Il est stocké aussitôt.",
  ],
  "message.upload": ["Upload a file", "Загрузить файл", "Datei hochladen", "Envoyer un fichier"],
  "message.unrecord": [
    "Delete the recording", "Удалить запись", "Aufnahme löschen", "Effacer l’enregistrement",
  ],
  "message.unrecord.question": [
    "It cannot be brought back.", "Вернуть её будет нельзя.",
    "Das lässt sich nicht rückgängig machen.", "C’est irréversible.",
  ],
  "message.question": [
    "Remove “{name}”, and any recording of it?", "Удалить «{name}» вместе с записью?",
    "„{name}“ samt Aufnahme entfernen?", "Supprimer « {name} » et son enregistrement ?",
  ],
  "message.taken": [
    "Another message has this id.", "Этот идентификатор уже занят.",
    "Diese Kennung ist schon vergeben.", "Cet identifiant est déjà pris.",
  ],
  "message.builtIn": [
    "A built-in message can be changed, but not removed.",
    "Встроенное сообщение можно изменить, но не удалить.",
    "Eine eingebaute Ansage lässt sich ändern, aber nicht entfernen.",
    "Un message intégré se modifie, mais ne se supprime pas.",
  ],
  "message.tooLarge": [
    "The file is over {size} MB. Convert it to MP3, or use “pentone message upload”.",
    "Файл больше {size} МБ. Преобразуйте его в MP3 или используйте «pentone message upload».",
    "Die Datei hat über {size} MB. Nehmen Sie MP3 oder „pentone message upload“.",
    "Le fichier dépasse {size} Mo. Passez en MP3, ou utilisez « pentone message upload ».",
  ],
  faults: ["Faults", "Сбои", "Störungen", "Pannes"],
  "faults.none": ["None", "Нет", "Keine", "Aucune"],
  "faults.silence": ["Silence", "Без звука", "Ton aus", "Couper le son"],
  "fault.title": ["Fault.", "Сбой.", "Störung.", "Panne."],
  "fault.new": ["New", "Новый", "Neu", "Nouvelle"],
  "fault.silenced": ["Silenced", "Без звука", "Ton aus", "Son coupé"],
  "fault.cleared": ["Cleared", "Устранён", "Behoben", "Disparue"],
  "failed.announce": [
    "The announcement did not start", "Оповещение не запущено",
    "Die Durchsage wurde nicht gestartet", "L’annonce n’a pas été lancée",
  ],
  "failed.stop": [
    "The announcement was not stopped", "Оповещение не остановлено",
    "Die Durchsage wurde nicht gestoppt", "L’annonce n’a pas été arrêtée",
  ],
  "failed.silence": [
    "The faults were not silenced", "Звук сбоев не отключён",
    "Der Störungston wurde nicht abgestellt", "Le signal de panne n’a pas été coupé",
  ],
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
