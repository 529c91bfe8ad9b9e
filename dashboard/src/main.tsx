import '@fontsource-variable/inter';
import '@mantine/core/styles.css';
import '@mantine/notifications/styles.css';
import './styles.css';
import { MantineProvider } from '@mantine/core';
import { Notifications } from '@mantine/notifications';
import { createRoot } from 'react-dom/client';
import { App } from './shell/app.tsx';
import { Boundary } from './shell/boundary.tsx';
import { cssVariables, theme } from './theme.ts';

createRoot(document.getElementById('root') ?? document.body).render(
  <MantineProvider theme={theme} cssVariablesResolver={cssVariables} defaultColorScheme="auto">
    <Notifications position="bottom-left" autoClose={6000} limit={3} containerWidth={380} />
    <Boundary>
      <App />
    </Boundary>
  </MantineProvider>,
);
