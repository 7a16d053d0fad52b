<script setup lang="ts">
import BatchDialog from '../batch/BatchDialog.vue';
import ChunksDialog from '../chunks/ChunksDialog.vue';
import ExportDialog from '../export/ExportDialog.vue';
import FolderListsDialog from '../markers/FolderListsDialog.vue';
import ListExportDialog from '../markers/ListExportDialog.vue';
import ModalDialog from '../ui/ModalDialog.vue';
import { dialog, question } from './dialogs.ts';
import ShortcutSheet from './ShortcutSheet.vue';
</script>

<template>
  <ExportDialog
    v-if="dialog?.name === 'export'"
    :key="dialog.purpose + dialog.document.handle"
    :doc="dialog.document"
    :purpose="dialog.purpose"
  />
  <ListExportDialog v-else-if="dialog?.name === 'exportList'" :doc="dialog.document" />
  <ChunksDialog v-else-if="dialog?.name === 'chunks'" :file="dialog.file" />
  <BatchDialog v-else-if="dialog?.name === 'batch'" />
  <FolderListsDialog v-else-if="dialog?.name === 'folderLists'" />
  <ShortcutSheet v-else-if="dialog?.name === 'shortcuts'" />
  <ModalDialog
    v-if="question"
    :key="question.title"
    :title="question.title"
    :description="question.text"
    :width="440"
    @close="question.reply(null)"
  >
    <template #footer>
      <button @click="question.reply(null)">Cancel</button>
      <button
        v-for="answer in question.answers"
        :key="answer"
        :class="{ primary: answer === question.answers.at(-1) }"
        @click="question.reply(answer)"
      >
        {{ answer }}
      </button>
    </template>
  </ModalDialog>
</template>
