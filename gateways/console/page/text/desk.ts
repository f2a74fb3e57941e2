// Calls, channels, the talk key and the dialler.

export const DESK = {
  calls: ["Calls", "Вызовы", "Rufe", "Appels"],
  "calls.none": ["No calls", "Вызовов нет", "Keine Rufe", "Aucun appel"],
  "calls.none.detail": [
    "A call to this desk rings here.", "Здесь появятся вызовы на этот пульт.",
    "Rufe an dieses Pult klingeln hier.", "Les appels pour ce pupitre sonnent ici.",
  ],
  "calls.unknown": [
    "Waiting for the desk’s calls", "Ожидание данных о вызовах", "Warte auf die Rufe des Pults",
    "En attente des appels du pupitre",
  ],
  "call.answer": ["Answer", "Ответить", "Annehmen", "Répondre"],
  "call.back": ["Call back", "Перезвонить", "Zurückrufen", "Rappeler"],
  "call.again": ["Call again", "Вызвать снова", "Erneut rufen", "Appeler à nouveau"],
  "call.later": ["Later", "Позже", "Später", "Plus tard"],
  "call.end": ["End", "Отбой", "Beenden", "Terminer"],
  "call.choose": ["Talk here", "Говорить здесь", "Hier sprechen", "Parler ici"],
  "call.everybody": ["All radios", "Все радиостанции", "Alle Funkgeräte", "Toutes les radios"],
  "call.takenBy": ["Taken by {desk}", "Принят: {desk}", "Angenommen von {desk}", "Pris par {desk}"],
  "call.placedBy": [
    "Placed by {desk}", "Вызывает: {desk}", "Gerufen von {desk}", "Lancé par {desk}",
  ],
  "call.left": ["{time} left", "ещё {time}", "noch {time}", "reste {time}"],
  "call.idle": [
    "Silent: about to end", "Тишина: скоро отбой", "Stille: endet gleich",
    "Silence : fin imminente",
  ],
  "call.joined": ["Joined:", "Присоединились:", "Dazugekommen:", "Ont rejoint :"],
  "emergency.accept": [
    "Accept emergency", "Принять аварийный", "Notruf annehmen", "Prendre l’urgence",
  ],
  "emergency.waiting": [
    "waiting {time}", "ждёт {time}", "wartet seit {time}", "en attente depuis {time}",
  ],
  "emergency.more": ["+{count} more", "и ещё {count}", "+{count} weitere", "+{count} en attente"],
  "talk.hold": [
    "Hold to talk", "Нажмите и говорите", "Halten und sprechen", "Maintenir pour parler",
  ],
  "talk.answer": [
    "Hold to answer", "Нажмите для ответа", "Halten und annehmen", "Maintenir pour répondre",
  ],
  "talk.asking": ["Wait…", "Ждите…", "Warten…", "Patientez…"],
  "talk.queued": [
    "Channel busy: wait", "Канал занят: ждите", "Kanal belegt: warten", "Canal occupé : patientez",
  ],
  "talk.onAir": ["On the air", "В эфире", "Auf Sendung", "En émission"],
  "talk.notOnAir": ["Not on the air", "Не в эфире", "Nicht auf Sendung", "Pas d’émission"],
  "talk.channels": ["Channels: {count}", "Каналов: {count}", "Kanäle: {count}", "Canaux : {count}"],
  "talk.listener": ["Listening only", "Только прослушивание", "Nur Mithören", "Écoute seule"],
  "talk.noChannel": [
    "No channel to talk on", "Нет канала для передачи", "Kein Kanal zum Sprechen",
    "Aucun canal pour parler",
  ],
  "talk.noMicrophone": [
    "There is no microphone.", "Нет микрофона.", "Es gibt kein Mikrofon.",
    "Il n’y a pas de microphone.",
  ],
  "talk.lostFocus": [
    "Released, because you left the window.", "Передача прервана: окно неактивно.",
    "Beendet, weil Sie das Fenster verlassen haben.",
    "Émission coupée : vous avez quitté la fenêtre.",
  ],
  "talk.pageStalled": [
    "Released, because the page stopped responding.", "Передача прервана: страница не отвечала.",
    "Beendet, weil die Seite nicht reagierte.", "Émission coupée : la page ne répondait plus.",
  ],
  priority: ["Priority", "Приоритет", "Priorität", "Priorité"],
  volume: ["Volume", "Громкость", "Lautstärke", "Volume"],
  profile: ["Profile", "Профиль", "Profil", "Profil"],
  "profile.none": ["No profile", "Без профиля", "Kein Profil", "Aucun profil"],
  patch: ["Patch", "Объединение", "Kopplung", "Couplage"],
  "patch.create": ["Patch", "Объединить", "Koppeln", "Coupler"],
  "patch.hint": [
    "Tick two or more channels to join them", "Отметьте два канала или больше",
    "Zwei oder mehr Kanäle ankreuzen", "Cochez au moins deux canaux",
  ],
  "patch.end": ["End patch", "Разъединить", "Trennen", "Découpler"],
  "channels.overview": ["Small tiles", "Мелкие плитки", "Kleine Kacheln", "Petites tuiles"],
  "channels.none": [
    "This desk has no channels", "У этого пульта нет каналов", "Dieses Pult hat keine Kanäle",
    "Ce pupitre n’a aucun canal",
  ],
  "channels.noDesk": [
    "The site has no desk for you", "Для вас не задан пульт", "Die Anlage hat kein Pult für Sie",
    "Le site n’a aucun pupitre pour vous",
  ],
  "channels.noSite": [
    "There is no site yet", "Объект ещё не настроен", "Es gibt noch keine Anlage",
    "Il n’y a pas encore de site",
  ],
  "tile.select": ["Select {name}", "Отметить: {name}", "{name} auswählen", "Sélectionner {name}"],
  "tile.selectOnly": [
    "Select only {name}", "Выбрать только: {name}", "Nur {name} auswählen",
    "Sélectionner seulement {name}",
  ],
  "tile.mute": [
    "Mute {name} at this desk", "Заглушить на этом пульте: {name}",
    "{name} an diesem Pult stummschalten", "Couper {name} sur ce pupitre",
  ],
  "tile.muted": ["Muted here", "Звук выключен", "Hier stumm", "Son coupé ici"],
  "tile.volume": [
    "Volume of {name}", "Громкость: {name}", "Lautstärke von {name}", "Volume de {name}",
  ],
  "tile.replay": [
    "Replay the last heard on {name}", "Повторить последний приём: {name}",
    "Letzten Empfang auf {name} abspielen", "Réécouter la dernière réception de {name}",
  ],
  "tile.talk": [
    "Hold to talk on {name}", "Передача: {name}", "Auf {name} sprechen", "Parler sur {name}",
  ],
  "tile.open": ["Open channel", "Открытый канал", "Offener Kanal", "Canal ouvert"],
  "tile.unmanaged": ["Voice only", "Только голос", "Nur Sprache", "Voix seule"],
  "tile.RECEIVER_MODE_MUTED": [
    "Receiver muted", "Приёмник заглушён", "Empfänger stumm", "Récepteur muet",
  ],
  "tile.RECEIVER_MODE_DISABLED": [
    "Receiver disabled", "Приёмник отключён", "Empfänger gesperrt", "Récepteur désactivé",
  ],
  activity: ["Recent activity", "Последние события", "Letzte Ereignisse", "Activité récente"],
  "activity.inCall": ["In call {party}", "Разговор: {party}", "Gespräch {party}", "Appel {party}"],
  "activity.none": ["Nothing yet", "Пока ничего", "Noch nichts", "Rien pour l’instant"],
  replay: ["Play", "Прослушать", "Abspielen", "Écouter"],
  "replay.stop": ["Stop playing", "Остановить", "Anhalten", "Arrêter"],
  dial: ["Call a radio", "Вызов абонента", "Teilnehmer rufen", "Appeler une radio"],
  "dial.call": ["Call", "Вызов", "Rufen", "Appeler"],
  "dial.digits": [
    "Enter a {count}-digit number", "Введите {count}-значный номер",
    "{count}-stellige Nummer eingeben", "Saisissez un numéro à {count} chiffres",
  ],
  "dial.unknown": [
    "Not in the directory", "Нет в справочнике", "Nicht im Verzeichnis", "Absent de l’annuaire",
  ],
  "dial.via": ["on {channels}", "через: {channels}", "über {channels}", "sur {channels}"],
  "dial.allChannels": [
    "all the desk’s channels", "все каналы пульта", "alle Kanäle des Pults",
    "tous les canaux du pupitre",
  ],
  directory: ["Directory", "Справочник", "Verzeichnis", "Annuaire"],
  "directory.search": ["Name or number", "Имя или номер", "Name oder Nummer", "Nom ou numéro"],
  "directory.none": ["Nobody found", "Никто не найден", "Niemand gefunden", "Aucun résultat"],
  missed: ["Missed calls", "Пропущенные вызовы", "Verpasste Rufe", "Appels manqués"],
  "missed.tab": ["Missed", "Пропущено", "Verpasst", "Manqués"],
  "missed.none": [
    "No missed calls", "Пропущенных нет", "Keine verpassten Rufe", "Aucun appel manqué",
  ],
  "missed.count": [
    "Calls missed: {count}", "Пропущено вызовов: {count}", "Verpasste Rufe: {count}",
    "Appels manqués : {count}",
  ],
  "missed.remove": [
    "Take {number} off the list", "Убрать {number} из списка", "{number} aus der Liste nehmen",
    "Retirer {number} de la liste",
  ],
  fixed: ["Fixed calls", "Быстрые вызовы", "Festrufe", "Appels fixes"],
  "fixed.pressDigit": [
    "Now press a digit", "Нажмите цифру", "Jetzt eine Ziffer drücken", "Tapez un chiffre",
  ],
  "fixed.queued": [
    "{name}: goes out when the channel is clear", "{name}: уйдёт, когда канал освободится",
    "{name}: wird bei freiem Kanal gesendet", "{name} : émis dès que le canal est libre",
  ],
} as const;
